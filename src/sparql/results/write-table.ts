// The four formats of SELECT and ASK results: https://www.w3.org/TR/sparql11-overview/#sparql11-results
import { type Markup, xml } from '../../markup.js';
import { PREFIXES } from '../../rdf/namespaces.js';
import type { ResultTerm } from '../request.js';
import type { Binding, Solutions } from './solutions.js';
import { blankLabel, literalAttribute, nodeName, turtleTerm, xmlText } from './write-terms.js';

interface TableWriter {
  start(vars: string[]): string;
  row(binding: Binding, vars: string[]): string;
  between?: string;
  end?: string;
  boolean(value: boolean): string;
}

const XML_START = '<?xml version="1.0"?>\n<sparql xmlns="http://www.w3.org/2005/sparql-results#">';

/** The literals that TSV may write bare, as Turtle does. */
const BARE = new Map([
  [`${PREFIXES.xsd}integer`, /^[+-]?\d+$/],
  [`${PREFIXES.xsd}decimal`, /^[+-]?\d*\.\d+$/],
  [`${PREFIXES.xsd}boolean`, /^(true|false)$/],
]);

function xmlTerm(term: ResultTerm): Markup {
  if (term.type === 'uri') return xml`<uri>${term.value}</uri>`;
  if (term.type === 'bnode') return xml`<bnode>${blankLabel(term)}</bnode>`;
  return xml`<literal${literalAttribute(term, 'datatype')}>${term.value}</literal>`;
}

function csvCell(term: ResultTerm | undefined): string {
  const text = term ? nodeName(term) : '';
  return /[",\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

function tsvCell(term: ResultTerm | undefined): string {
  if (!term) return '';
  return BARE.get(term.datatype ?? '')?.test(term.value) ? term.value : turtleTerm(term);
}

const WRITERS: Record<string, TableWriter> = {
  'application/sparql-results+json': {
    start: (vars) => `{"head":${JSON.stringify({ vars })},"results":{"bindings":[`,
    row: (binding) => JSON.stringify(Object.fromEntries(binding)),
    between: ',',
    end: ']}}',
    boolean: (boolean) => JSON.stringify({ head: {}, boolean }),
  },
  'application/sparql-results+xml': {
    start: (vars) => XML_START + xml`<head>${vars.map((name) => xml`<variable name="${name}"/>`)}</head><results>\n`,
    row: (binding) =>
      xmlText(
        xml`<result>${[...binding].map(([name, term]) => xml`<binding name="${name}">${xmlTerm(term)}</binding>`)}</result>\n`,
      ),
    end: '</results></sparql>\n',
    boolean: (value) => `${XML_START}<head></head><boolean>${value}</boolean></sparql>\n`,
  },
  'text/csv': {
    start: (vars) => `${vars.join(',')}\r\n`,
    row: (binding, vars) => `${vars.map((name) => csvCell(binding.get(name))).join(',')}\r\n`,
    boolean: String,
  },
  'text/tab-separated-values': {
    start: (vars) => `${vars.map((name) => `?${name}`).join('\t')}\n`,
    row: (binding, vars) => `${vars.map((name) => tsvCell(binding.get(name))).join('\t')}\n`,
    boolean: String,
  },
};

export function writeBoolean(value: boolean, mediaType: string): string {
  return WRITERS[mediaType]!.boolean(value);
}

/** Nothing is written before the first piece has come, and the end only after the last. */
export async function* writeTable(pieces: AsyncIterable<Solutions>, mediaType: string): AsyncGenerator<string> {
  const { start, row, between = '', end = '' } = WRITERS[mediaType]!;
  let [started, lead] = [false, ''];
  for await (const { vars, bindings } of pieces) {
    let text = started ? '' : start(vars);
    started = true;
    for (const binding of bindings) {
      text += lead + row(binding, vars);
      lead = between;
    }
    yield text;
  }
  yield end;
}
