import type { Command } from 'commander';
import { InputError, quote } from '../errors.js';
import { writeReference } from '../fields/metadata.js';
import type { Contents, Inspection } from '../ingest/inspect.js';
import { addReadOptions, type IngestFlags, ingestOptions } from './ingest.js';
import { addCommand } from './options.js';
import { columns, print, printJson } from './output.js';

export function inspectCommand(program: Command): void {
  const command = addCommand(
    program,
    'inspect <source>',
    'describe a file: its layers, CRS, extent and columns',
    'fieldgraph inspect parcels.zip --draft-mapping > parcels.yaml',
  );
  addReadOptions(command)
    .option('--draft-mapping', 'print a mapping for it')
    .option('--json', 'print the description as JSON')
    .action(async (source: string, flags: IngestFlags & { draftMapping?: boolean; json?: boolean }) => {
      const { inspect } = await import('../ingest/inspect.js');
      const inspection = await inspect(source, ingestOptions(flags));
      const { name, contents, problem } = inspection;
      if (!flags.draftMapping && flags.json) return printJson(inspection);
      if (!flags.draftMapping) {
        const { adviceLines } = await import('../ingest/advice.js');
        const advice = contents ? adviceLines(contents, [source], flags) : [];
        return print(...inspectionLines(inspection), ...(advice.length > 0 ? ['', ...advice] : []));
      }
      if (!contents) throw new InputError(problem);
      const { draftMapping } = await import('../mapping/draft/write.js');
      const settings = { layer: flags.layer, crs: flags.crs, encoding: flags.encoding, swap_axes: flags.swapAxes };
      print(draftMapping({ name, ...contents, settings, needsCrs: contents.extent === undefined }).trimEnd());
    });
}

function inspectionLines({ layers, contents }: Inspection): string[] {
  const listed = layers.map(({ description, chosen }) => `  ${chosen && layers.length > 1 ? '* ' : ''}${description}`);
  return [
    'Layers:',
    ...listed,
    '',
    ...(contents ? contentLines(contents) : ['Choose one with --layer to see its columns.']),
  ];
}

function contentLines({
  format,
  version,
  about,
  crs,
  rows,
  extent,
  columns: profiles,
  key,
  notes,
}: Contents): string[] {
  const facts = [
    ['Format', format],
    ['fiboa', version ?? 'none declared'],
    ['Title', about.title],
    ['Licence', about.license && writeReference(about.license)],
    ['Rows', rows.toLocaleString('en')],
    ['CRS', crs === undefined ? 'none stated' : crsName(crs)],
    ['Extent', extent && `${extent.map((side) => side.toFixed(4)).join(', ')} (west, south, east, north)`],
    ['Unique', key?.join(' with ') ?? 'no column'],
  ];
  const table = profiles.map(({ name, type, filled, distinct, examples, measures }) => [
    name,
    measures ? `${measures.what} in ${measures.unit}` : type,
    `${Math.floor(filled * 100)}%`,
    distinct.toLocaleString('en'),
    examples.map((value) => quote(value).replace(/^(.{37}).{4,}/, '$1...')).join(', '),
  ]);
  const personal = profiles.filter((profile) => profile.personal).map(({ name, personal }) => `  ${name}: ${personal}`);
  return [
    ...columns(facts.filter(([, value]) => value !== undefined) as string[][]),
    '',
    ...columns([['COLUMN', 'TYPE', 'FILLED', 'DISTINCT', 'EXAMPLES'], ...table]),
    ...(personal.length > 0 ? ['', 'These look like personal data. A mapping can leave them out:', ...personal] : []),
    ...notes.flatMap((note) => ['', `Note: ${note}`]),
  ];
}

/** A definition in PROJJSON or WKT, by its name and its code. */
function crsName(crs: string): string {
  if (!crs.startsWith('{')) return /^\w+\["([^"]+)"/.exec(crs)?.[1] ?? crs;
  const { name, id } = JSON.parse(crs);
  return id ? `${id.authority}:${id.code} (${name})` : String(name);
}
