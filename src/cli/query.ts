import { existsSync } from 'node:fs';
import { text as readAll } from 'node:stream/consumers';
import { type Command, Option } from 'commander';
import { InputError, UsageError } from '../errors.js';
import { JSON_LD, RDF_FORMATS, TURTLE } from '../rdf/write/formats.js';
import { QueryError } from '../sparql/errors.js';
import {
  type Explanation,
  type JsonResults,
  type QueryRequest,
  RESULT_FORMATS,
  RESULTS_JSON,
  readJsonResults,
} from '../sparql/request.js';
import { addCommand, addPublishingOptions, DEFAULT_PORT, limitsFrom, type PublishingFlags } from './options.js';
import { columns, counted, forTerminal, print, printError } from './output.js';
import { progressBar } from './progress.js';

interface QueryFlags extends PublishingFlags {
  format?: string;
  json?: boolean;
  explain?: boolean;
  infer: boolean;
  index: boolean;
}

const FORMAT_NAMES = ['table', ...[...RESULT_FORMATS, ...RDF_FORMATS].map(({ extension }) => extension)];

export function queryCommand(program: Command): void {
  const command = addCommand(
    program,
    'query <sparql>',
    'run a SPARQL query without a server; give its text, its file, or - for standard input',
    'fieldgraph query "SELECT (COUNT(*) AS ?fields) WHERE { ?field a fg:Field }"',
  );
  addPublishingOptions(command, 600)
    .addOption(
      new Option('--format <name>', 'the format of the result (default: table, or ttl for a graph)').choices(
        FORMAT_NAMES,
      ),
    )
    .addOption(new Option('--json', 'print SPARQL results in JSON, or a graph in JSON-LD').conflicts('format'))
    .option('--explain', 'show on standard error what was rewritten, which engine ran, and its SQL')
    .option('--no-infer', 'leave out inferred triples and relations derived from geometries')
    .option('--no-index', 'evaluate each GeoSPARQL call for every row, without the spatial index')
    .action(runQuery);
}

async function runQuery(argument: string, flags: QueryFlags): Promise<void> {
  const query = await readQuery(argument);
  const { Service } = await import('../http/service.js');
  const { data, namespace, base = `http://localhost:${DEFAULT_PORT}/`, format } = flags;
  if (!existsSync(data))
    throw new InputError(`There is no data folder ${data}. Name one with --data, or run: fieldgraph ingest FILE`);
  const bar = progressBar('triples');
  const service = new Service({
    data,
    base,
    namespace,
    limits: { ...limitsFrom(flags), workers: 1, preload: false },
    onProgress: bar.loading,
  });
  try {
    await service.settled();
    const result = await service.engine
      .query({
        query,
        mediaTypes: mediaTypesFor(flags),
        explain: flags.explain,
        infer: flags.infer,
        useIndex: flags.index,
      })
      .finally(bar.stop);
    if (result.explanation) printError(explanationLines(result.explanation).join('\n'));
    if (result.kind !== 'graph' && !flags.json && (format ?? 'table') === 'table')
      return print(tableLines(readJsonResults(result)).join('\n'));
    const text = new TextDecoder().decode(result.body).replace(/(?<!\n)$/, '\n');
    process.stdout.write(process.stdout.isTTY ? forTerminal(text.replaceAll('\r\n', '\n')) : text);
  } catch (error) {
    if (!(error instanceof QueryError && error.fault === 'not-acceptable')) throw error;
    const fitting = (error.message === 'graph' ? RDF_FORMATS : RESULT_FORMATS).map(({ extension }) => extension);
    throw new UsageError(`This query's result cannot be written as ${format}. Choose --format ${fitting.join(', ')}.`);
  } finally {
    await service.close();
  }
}

async function readQuery(argument: string): Promise<string> {
  if (argument === '-') return readAll(process.stdin);
  if (/[\s{<]/.test(argument) && !existsSync(argument)) return argument;
  const [{ readStart }, { readText }] = await Promise.all([
    import('../read/files.js'),
    import('../read/text/decode.js'),
  ]);
  await readStart(argument);
  return readAll(readText(argument, undefined));
}

function mediaTypesFor({ format, json }: QueryFlags): QueryRequest['mediaTypes'] {
  const results =
    format === undefined || format === 'table'
      ? RESULTS_JSON
      : RESULT_FORMATS.find(({ extension }) => extension === format);
  const graph = json
    ? JSON_LD
    : format === undefined
      ? TURTLE
      : RDF_FORMATS.find(({ extension }) => extension === format);
  return { table: results?.mediaType, boolean: results?.mediaType, graph: graph?.mediaType };
}

function tableLines({ head: { vars = [] }, results, boolean }: JsonResults): string[] {
  if (!results) return [String(boolean)];
  const rows = results.bindings.map((row) => vars.map((name) => row[name]?.value ?? ''));
  return [...columns([vars, ...rows]), `(${counted(rows.length, 'row')})`];
}

function explanationLines({ engine, steps, query = '', sql }: Explanation): string[] {
  return [
    `Engine: ${engine === 'Comunica' ? 'Comunica with GEOS, over the store' : engine}.`,
    ...steps.map((step) => `- ${step}`),
    ...(sql === undefined ? ['The store got:', query] : ['DuckDB got this SQL:', sql]),
    '',
  ];
}
