// A service's small XML documents, as trees without namespaces.
import { TextDecoder } from 'node:util';
import { SaxesParser } from 'saxes';
import { unicodeEncoding } from '../text/decode.js';

export interface Element {
  /** Without its prefix. */
  name: string;
  attributes: Record<string, string>;
  children: Element[];
  text: string;
}

export function localName(name: string): string {
  return name.slice(name.indexOf(':') + 1);
}

/** By the document's first bytes, or failing those by its media type. */
export function xmlDecoder(start: Buffer, mediaType = '', fatal = false): TextDecoder {
  const unicode = unicodeEncoding(start);
  const declared =
    /^<\?xml[^>]*encoding=["']([\w-]+)/.exec(start.toString('latin1', 0, 200)) ?? /charset="?([\w-]+)/i.exec(mediaType);
  try {
    return new TextDecoder(unicode === 'utf-8' ? declared?.[1] : unicode, { fatal });
  } catch {
    return new TextDecoder('utf-8', { fatal });
  }
}

/** Undefined if it is not XML. */
export function parseXml(bytes: Buffer): Element | undefined {
  const open: Element[] = [{ name: '', attributes: {}, children: [], text: '' }];
  const parser = new SaxesParser();
  parser.on('opentag', ({ name, attributes }) => {
    const element = { name: localName(name), attributes, children: [], text: '' };
    open.at(-1)!.children.push(element);
    open.push(element);
  });
  parser.on('closetag', () => void open.pop());
  for (const event of ['text', 'cdata'] as const) {
    parser.on(event, (text) => {
      open.at(-1)!.text += text;
    });
  }
  try {
    parser.write(xmlDecoder(bytes).decode(bytes).trimStart()).close();
    return open[0]!.children[0];
  } catch {
    return undefined;
  }
}

/** The elements at the end of a path of names. */
export function find(from: Element | undefined, ...path: string[]): Element[] {
  return path.reduce(
    (found, name) => found.flatMap(({ children }) => children.filter((child) => child.name === name)),
    from ? [from] : [],
  );
}

export function textAt(from: Element | undefined, ...path: string[]): string | undefined {
  return find(from, ...path)[0]?.text.trim() || undefined;
}

/** The words of an OGC service's exception report. */
export function exceptionIn(root: Element | undefined): string | undefined {
  if (!root?.name.endsWith('ExceptionReport')) return undefined;
  const texts = [...find(root, 'Exception', 'ExceptionText'), ...find(root, 'ServiceException')].map(({ text }) =>
    text.trim(),
  );
  return texts.join(' ') || (root.children[0]?.attributes.exceptionCode ?? 'an exception');
}
