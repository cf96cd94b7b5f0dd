import { InputError, RowError } from '../../errors.js';
import { type Properties, setProperty, type Value } from '../../fields/value.js';
import { SITE_ROWS, type Site, siteOf } from '../site.js';
import type { ReadContext, Source, SourceRow } from '../source.js';
import type { Order } from './dates.js';
import { type Evidence, noEvidence, observe } from './evidence.js';
import { type Facts, kindOf, type Stated } from './kind.js';
import type { Surroundings } from './marks.js';
import { namesCoordinate, roleOf } from './names.js';
import { damageIn } from './notes.js';
import { type Settled, settle } from './settle.js';

/** A row whose values are text as it was typed, except where a cell has a type of its own. */
export interface TextRow extends Omit<SourceRow, 'geometry'> {
  /** It is only called when it is needed, and may throw RowError. */
  geometry: (() => Uint8Array | undefined) | undefined;
  /** It will be rejected, as a row of totals or a repeated header is, and so says nothing about types. */
  doomed?: boolean;
  /** All that the row holds, for when it is rejected. */
  original(): Value;
}

export interface TextSource extends Pick<Source, 'format' | 'crs' | 'notes'> {
  label: string;
  /** The columns that are known before the rows are read. */
  names: string[];
  rows(): AsyncIterable<TextRow[]>;
  /** It is asked after the rows have been read once. */
  stated(name: string): Stated | undefined;
  habit: Surroundings['habit'];
  /** What `line` counts. */
  unit?: 'line' | 'row';
}

/** As many as a spreadsheet can have. A mapping may pick from more than a collection can hold. */
const MAX_SOURCE_COLUMNS = 16_384;

/** Reads the rows once to settle the type of each column. The result gives them with those types. */
export async function withTypes(source: TextSource, context: ReadContext): Promise<Source> {
  const { evidence, sample, rowCount } = await survey(source, context);
  const all = [...evidence].map(
    ([name, found]): Facts => ({ name, evidence: found, stated: source.stated(name), wish: context.wishes?.(name) }),
  );
  markOutlandish(all);
  let site: Promise<Site> | undefined;
  const around = {
    shown: marksShown(all),
    habit: source.habit,
    site: () =>
      (site ??= siteOf(
        sample.map(({ geometry }) => geometry!),
        source.crs,
        context,
      )),
  };
  const order = orderShown(all);
  const columns = new Map<string, Settled>();
  for (const facts of all) {
    const values = sample.map(({ properties }) => properties[facts.name]);
    const settled = await settle(facts, { ...around, sample: values }, order);
    columns.set(facts.name, settled);
    if (context.wishes && !facts.wish) continue;
    // A mapping that takes the text is not touched by a guess.
    const note =
      (facts.wish?.number ? undefined : damageIn(facts)) ?? (facts.wish?.guessed === false ? undefined : settled.note);
    if (note) source.notes.push(note);
  }
  return {
    format: source.format,
    crs: source.crs,
    header: {},
    notes: source.notes,
    declarations: new Map([...columns].map(([name, { type }]) => [name, { type }])),
    rowCount,
    async *batches() {
      for await (const rows of source.rows())
        yield rows.map((row) => typedRow(row, columns, context.wishes !== undefined));
    },
    close() {},
  };
}

async function survey(
  { label, names, rows, unit = 'line' }: TextSource,
  { wishes, nulls = [] }: ReadContext,
): Promise<{ evidence: Map<string, Evidence>; sample: TextRow[]; rowCount: number }> {
  const columns = new Map<string, { evidence: Evidence; empty: Set<string> }>();
  const columnFor = (name: string): { evidence: Evidence; empty: Set<string> } =>
    columns.get(name) ??
    columns
      .set(name, { evidence: noEvidence(), empty: new Set([...nulls, ...(wishes?.(name)?.nulls ?? [])]) })
      .get(name)!;
  for (const name of names) columnFor(name);
  const sample: TextRow[] = [];
  let [rowCount, line]: [number, number | undefined] = [0, undefined];
  const place = (): string => (line === undefined ? `row ${rowCount}` : `${unit} ${line}`);
  for await (const batch of rows()) {
    for (const row of batch) {
      rowCount++;
      line = row.line;
      if (!row.geometry || row.fault || row.doomed) continue;
      if (sample.length < SITE_ROWS) sample.push(row);
      for (const name in row.properties) {
        const [{ evidence, empty }, value] = [columnFor(name), row.properties[name]!];
        if (empty.size === 0 || !empty.has(String(value))) observe(evidence, value, place);
      }
      if (columns.size > MAX_SOURCE_COLUMNS)
        throw new InputError(`${label}, ${place()}: there are more than ${MAX_SOURCE_COLUMNS} columns.`);
    }
  }
  return { evidence: new Map([...columns].map(([name, { evidence }]) => [name, evidence])), sample, rowCount };
}

/** Beside decimal commas, 1.10 is no number that the spreadsheet wrote. A GIS would have written more decimals. */
function markOutlandish(all: Facts[]): void {
  if (!marksShown(all).has(',')) return;
  for (const { signs, spellings } of all.map(({ evidence }) => evidence)) {
    if (signs.has('.') && [...spellings.values()].every((text) => /^\d+\.\d\d?$/.test(text)))
      signs.set('outlandish', signs.get('.')!);
  }
}

export function marksShown(all: Facts[]): Surroundings['shown'] {
  const shown: Surroundings['shown'] = new Map();
  for (const facts of all) {
    const { name, evidence } = facts;
    if (namesCoordinate(name) || (kindOf(facts) !== 'number' && roleOf(name) !== 'measure')) continue;
    for (const mark of ['.', ','] as const) {
      const example = evidence.signs.get(mark);
      if (example && !shown.has(mark)) shown.set(mark, { ...example, column: name });
    }
  }
  return shown;
}

export function orderShown(all: Facts[]): Order | undefined {
  const dates = all.filter((facts) => kindOf(facts) === 'date');
  const orders = (['day', 'month'] as const).filter((order) => dates.some(({ evidence }) => evidence.signs.has(order)));
  return orders.length === 1 ? orders[0] : undefined;
}

function typedRow(row: TextRow, columns: Map<string, Settled>, keepTexts: boolean): SourceRow {
  const { id, line, fault } = row;
  const properties: Properties = {};
  const texts: Properties | undefined = keepTexts ? {} : undefined;
  for (const name in row.properties) {
    const [written, { type, read } = {}] = [row.properties[name]!, columns.get(name)];
    const value = read ? read(written) : typeof written === 'string' ? written : (row.texts?.[name] ?? String(written));
    setProperty(properties, name, value);
    // A number format that shows 115 as 115.00 does not make it another id.
    const text = typeof written === 'string' ? written : type === 'integer' ? undefined : row.texts?.[name];
    if (texts && text !== undefined && text !== value) setProperty(texts, name, text);
  }
  try {
    return { id, line, properties, texts, fault, geometry: fault ? undefined : row.geometry?.() };
  } catch (error) {
    if (!(error instanceof RowError)) throw error;
    return { id, line, properties, geometry: undefined, fault: { reason: error.message, original: row.original() } };
  }
}
