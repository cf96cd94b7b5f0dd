// Streams an XML file as small trees, one for each element that is asked for.
import { SaxesParser } from 'saxes';
import { InputError } from '../../errors.js';
import type { Value } from '../../fields/value.js';
import { MAX_FEATURE_BYTES, MAX_VALUE_NESTING } from '../source.js';

export interface XmlElement {
  /** Without its prefix. */
  name: string;
  /** By their names as written. */
  attributes: Record<string, string>;
  /** Only a record and what is inside it have text and children. */
  text: string;
  children: XmlElement[];
  parent: XmlElement | undefined;
  line: number;
}

/** People type "Smith & Sons". The parser would take all up to the next semicolon for an entity, so it gets this non-character. */
const STAND_IN = '\ufdd0';
const BARE_AMPERSAND = /&(?!(?:amp|lt|gt|quot|apos|#\d{1,7}|#x[\da-fA-F]{1,6});)/g;
const LONGEST_ENTITY = 10;

/** Faults that leave no doubt about what is meant. */
const HARMLESS = /disallowed character\.$|XML declaration must be at the start|malformed character entity/;

/** `isRecord` sees each element that is inside no record, as it starts. Comments are skipped, and nothing is fetched. */
export async function* xmlRecords(
  chunks: AsyncIterable<string> | string[],
  label: string,
  isRecord: (element: XmlElement) => boolean,
): AsyncGenerator<XmlElement[]> {
  const parser = new SaxesParser();
  const records: XmlElement[] = [];
  let [open, record]: (XmlElement | undefined)[] = [];
  let [depth, settledAt, standIns] = [0, 0, false];
  const fault = (problem: string): InputError => new InputError(`${label}, line ${parser.line}: ${problem}.`);
  const restored = (text: string): string => (standIns ? text.replaceAll(STAND_IN, '&') : text);
  const addText = (text: string): void => {
    if (record) open!.text += restored(text);
  };
  parser.on('text', addText);
  parser.on('cdata', addText);
  parser.on('opentag', ({ name, attributes }) => {
    if (++depth > MAX_VALUE_NESTING) throw fault(`the XML nests more than ${MAX_VALUE_NESTING} deep`);
    if (standIns) for (const key in attributes) attributes[key] = restored(attributes[key]!);
    open = {
      name: name.slice(name.indexOf(':') + 1),
      attributes,
      text: '',
      children: [],
      parent: open,
      line: parser.line,
    };
    if (record) open.parent!.children.push(open);
    else {
      settledAt = parser.position;
      if (isRecord(open)) record = open;
    }
  });
  parser.on('closetag', () => {
    if (open === record) {
      records.push(record!);
      record = undefined;
    }
    open = open!.parent;
    depth--;
  });
  parser.on('doctype', (text) => {
    if (text.includes('<!ENTITY')) throw fault('the XML declares entities of its own, which are not expanded');
  });
  parser.on('error', ({ message }) => {
    if (!HARMLESS.test(message)) throw fault(`this is not valid XML (${message.replace(/^[\d:]+ |\.$/g, '')})`);
  });

  let [held, written] = ['', 0];
  for await (const chunk of chunks) {
    const text = held + chunk;
    const last = text.indexOf('&', text.length - LONGEST_ENTITY);
    const end = last < 0 ? text.length : last;
    held = text.slice(end);
    const safe = text.replace(BARE_AMPERSAND, STAND_IN).slice(0, end);
    standIns ||= safe.includes(STAND_IN);
    parser.write(safe);
    written += safe.length;
    if (written - settledAt > MAX_FEATURE_BYTES)
      throw fault(`one element is larger than ${MAX_FEATURE_BYTES / 2 ** 20} MiB`);
    if (records.length > 0) yield records.splice(0);
  }
  standIns ||= held !== '';
  parser.write(held.replace(BARE_AMPERSAND, STAND_IN));
  if (depth > 0) throw fault('the file ends in the middle of its XML. It may be an incomplete download');
  parser.close();
  if (records.length > 0) yield records;
}

export function childOf(element: XmlElement | undefined, name: string): XmlElement | undefined {
  return element?.children.find((child) => child.name === name);
}

/** The elements of that name inside one, at any depth. */
export function allIn(element: XmlElement, name: string): XmlElement[] {
  return element.children.flatMap((child) => (child.name === name ? child : allIn(child, name)));
}

/** An attribute with whatever prefix. */
export function attributeOf({ attributes }: XmlElement, name: string): string | undefined {
  return attributes[name] ?? Object.entries(attributes).find(([key]) => key.endsWith(`:${name}`))?.[1];
}

/** All that an element holds, as JSON can. */
export function contentOf({ name, attributes, text, children }: XmlElement): Value {
  return [name, { ...attributes }, ...(text.trim() ? [text.trim()] : []), ...children.map(contentOf)];
}
