// Pages of a WFS, joined as one GML file. The features are written out again as they are, and the envelope is left behind.
import type { TextDecoder } from 'node:util';
import { SaxesParser, type SaxesTagPlain } from 'saxes';
import { messageOf } from '../../../errors.js';
import { xml } from '../../../markup.js';
import { countOf } from '../../json/paging.js';
import { MAX_FEATURE_BYTES } from '../../source.js';
import { contentOf } from '../answer.js';
import { Failure, serviceError } from '../failure.js';
import { localName, xmlDecoder } from '../xml.js';
import { type Feature, PASSING_ID, type PageFormat } from './service.js';

const MEMBERS = ['member', 'featureMember', 'featureMembers'];
const POSITIONS = /:(posList|pos|coordinates)$/;
const ERROR_TEXTS = ['ExceptionText', 'ServiceException'];

type Attributes = [name: string, value: string][];

const written = (attributes: Attributes): string =>
  attributes
    .map(([name, value]) => ` ${name}="${xml`${value}`.text.replace(/[\n\t]/g, (char) => `&#${char.charCodeAt(0)};`)}"`)
    .join('');
const namespacesOf = ({ attributes }: SaxesTagPlain): Attributes =>
  Object.entries(attributes).filter(([name]) => /^xmlns(:|$)/.test(name));

interface Reading {
  open: SaxesTagPlain[];
  root?: SaxesTagPlain;
  /** The collection's box, which may be all that names the CRS. */
  bounds: Feature;
  current?: (Feature & { depth: number }) | undefined;
  done: Feature[];
  error?: string;
}

/** `declared` is filled with the namespaces of the file's root, so that a later page's features need to declare only others. */
function listen(parser: SaxesParser, page: Reading, declared: Map<string, string>): void {
  const { open } = page;
  const write = (text: string, identity = text): void => {
    if (!page.current) return;
    page.current.text += text;
    page.current.identity += identity;
  };
  parser.on('opentag', (tag) => {
    const [name, parent] = [localName(tag.name), open.at(-1)];
    open.push(tag);
    page.root ??= tag;
    if (declared.size === 0 && open.length === 1 && name === 'FeatureCollection')
      for (const [prefix, iri] of namespacesOf(tag)) declared.set(prefix, iri);
    if (name.endsWith('ExceptionReport') || (name === 'truncatedResponse' && open.length === 2)) page.error ??= '';
    const starts = open.length === 3 && MEMBERS.includes(localName(parent!.name)) && page.error === undefined;
    if (starts || (open.length === 2 && name === 'boundedBy'))
      page.current = { text: '', identity: '', shape: '', depth: open.length };
    if (starts) {
      const scope = new Map([...namespacesOf(open[0]!), ...namespacesOf(parent!)]);
      const member = parent!.name.replace(/Members$/, 'Member');
      write(`<${member}${written([...scope].filter(([prefix, iri]) => declared.get(prefix) !== iri))}>`, '');
    }
    if (!page.current) return;
    const attributes = Object.entries(tag.attributes).filter(
      ([key, value]) => !(/(^f|:)id$/.test(key) && PASSING_ID.test(value)),
    );
    // The ids of geometries may be numbered through the page.
    const lasting = attributes.filter(([key]) => !key.startsWith('xmlns') && (starts || !key.endsWith(':id')));
    write(`<${tag.name}${written(attributes)}>`, `<${name}${written(lasting)}>`);
  });
  for (const event of ['text', 'cdata'] as const) {
    parser.on(event, (text) => {
      if (page.error !== undefined && ERROR_TEXTS.includes(localName(open.at(-1)?.name ?? '')))
        page.error += `${text} `;
      write(xml`${text}`.text, text.trim());
      if (page.current && POSITIONS.test(open.at(-1)!.name)) page.current.shape += text;
    });
  }
  parser.on('closetag', ({ name }) => {
    write(`</${name}>`, '>');
    if (page.current?.depth === open.length) {
      if (open.length === 3) write(`</${open[1]!.name.replace(/Members$/, 'Member')}>`, '');
      if (open.length === 3) page.done.push(page.current);
      else page.bounds = page.current;
      page.current = undefined;
    }
    open.pop();
  });
}

export function gmlPages(): PageFormat {
  const declared = new Map<string, string>();
  return {
    extension: 'gml',
    accept: 'application/gml+xml, text/xml, application/xml, */*;q=0.5',
    start: '<?xml version="1.0" encoding="UTF-8"?>\n',
    separator: '\n',
    async read(message, add) {
      const [parser, page]: [SaxesParser, Reading] = [
        new SaxesParser(),
        { open: [], bounds: { text: '', identity: '', shape: '' }, done: [] },
      ];
      listen(parser, page, declared);
      let decoder: TextDecoder | undefined;
      const parse = (bytes?: Buffer): void => {
        try {
          if (!bytes) parser.close();
          else if (decoder) parser.write(decoder.decode(bytes, { stream: true }));
          else {
            decoder = xmlDecoder(bytes, message.headers['content-type'], true);
            parser.write(decoder.decode(bytes, { stream: true }).trimStart());
          }
        } catch (error) {
          if (page.error) throw serviceError(page.error);
          throw new Failure(`its answer is cut or is no XML (${messageOf(error)})`, { kind: 'passing', retries: 2 });
        }
      };
      for await (const bytes of contentOf(message)) {
        parse(bytes);
        if ((page.current?.text.length ?? 0) > MAX_FEATURE_BYTES)
          throw new Failure(`one feature is larger than ${MAX_FEATURE_BYTES / 2 ** 20} MiB`, { kind: 'refused' });
        if (page.done.length > 0)
          add(page.done.splice(0), `<${page.root!.name}${written([...declared])}>\n${page.bounds.text}\n`);
      }
      parse();
      if (page.error !== undefined) throw serviceError(page.error || 'an exception');
      const { name, attributes } = page.root!;
      if (localName(name) !== 'FeatureCollection')
        throw new Failure(`it answers with <${name}>, and not with features`, { kind: 'refused', retries: 2 });
      const next = attributes.next || undefined;
      return { matched: countOf(attributes.numberMatched), more: next !== undefined, next, end: `\n</${name}>\n` };
    },
  };
}
