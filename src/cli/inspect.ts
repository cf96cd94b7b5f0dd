import { writeFileSync } from 'node:fs';
import { type Command, Option } from 'commander';
import { codeOf, InputError, messageOf, quote } from '../errors.js';
import { writeReference } from '../fields/metadata.js';
import type { Contents, Inspection } from '../ingest/inspect.js';
import { withoutSecrets } from '../read/remote/address.js';
import { addReadOptions, type IngestFlags, ingestOptions, watched } from './ingest.js';
import { addCommand } from './options.js';
import { columns, print, printJson } from './output.js';

export function inspectCommand(program: Command): void {
  const command = addCommand(
    program,
    'inspect <source>',
    'describe a file: its layers, CRS, extent and columns',
    'fieldgraph inspect parcels.zip --draft-mapping --output parcels.yaml',
  );
  addReadOptions(command)
    .option('--draft-mapping', 'print a mapping for it')
    .addOption(new Option('-o, --output <file>', 'write the mapping to a new file').implies({ draftMapping: true }))
    .option('--json', 'print the description as JSON')
    .action(
      async (source: string, flags: IngestFlags & { draftMapping?: boolean; output?: string; json?: boolean }) => {
        const { inspect } = await import('../ingest/inspect.js');
        const inspection = await watched(flags, (options) => inspect(source, options));
        const { name, contents, problem } = inspection;
        if (!flags.draftMapping && flags.json) return printJson(inspection);
        if (!flags.draftMapping) {
          const { adviceLines } = await import('../ingest/advice.js');
          const advice = contents ? adviceLines(contents, [withoutSecrets(source)], ingestOptions(flags)) : [];
          return print(...inspectionLines(inspection), ...(advice.length > 0 ? ['', ...advice] : []));
        }
        if (!contents) throw new InputError(problem);
        const { draftMapping } = await import('../mapping/draft/write.js');
        const settings = {
          layer: flags.layer,
          crs: flags.crs,
          encoding: flags.encoding,
          swap_axes: flags.swapAxes,
          nulls: flags.null,
        };
        const draft = draftMapping({ name, ...contents, settings, needsCrs: contents.extent === undefined });
        if (flags.output === undefined) return print(draft.trimEnd());
        writeNew(flags.output, draft);
        print(`Wrote ${flags.output}. Check it, and ingest with --mapping.`);
      },
    );
}

/** PowerShell's ">" would garble the names of columns outside ASCII. */
function writeNew(path: string, text: string): void {
  try {
    writeFileSync(path, text, { flag: 'wx' });
  } catch (cause) {
    const why = codeOf(cause) === 'EEXIST' ? 'it exists. Name another file, or delete it' : messageOf(cause);
    throw new InputError(`Cannot write ${path}: ${why}.`, { cause });
  }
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
  country,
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
    ['Lies in', extent && (country ?? 'the open sea')],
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
