// Where SQL cannot say all of a query, the parts that it can say become tables, and Oxigraph finishes the query over those.
//
//     SELECT (BNODE(?crop) AS ?b) { ?f col:holding "H1" ; fg:cropName ?crop }
//     SELECT (BNODE(?crop) AS ?b) { VALUES (?f ?crop) { … } }
import { copyOf } from '../../model/copy.js';
import {
  filterOf,
  groupOf,
  inGraph,
  type Pattern,
  type Select,
  selectOf,
  type Table,
  tableOf,
} from '../../model/query.js';
import {
  certainIn,
  conditionsOf,
  inScope,
  isPlainOver,
  patternsIn,
  testsOf,
  withoutFilters,
} from '../../model/walk.js';
import { isVariable } from '../../terms.js';
import { TooMany, Unsupported } from './sql/compiler.js';

export interface Handing {
  isLarge(pattern: Pattern): boolean;
  /** The solutions of a SELECT, from the columns. */
  table(select: Select): Promise<Table>;
  graphs(): Promise<string[]>;
}

/** A copy of the query that reads only the small graphs. */
export async function handedOver(select: Select, handing: Handing): Promise<Select> {
  const copy = copyOf(select);
  await lowerInside(copy, undefined, handing, false);
  return copy;
}

async function lowerInside(
  pattern: Pattern,
  graph: string | undefined,
  handing: Handing,
  inTest: boolean,
): Promise<void> {
  for (const test of testsOf(pattern)) test.patterns = await lower(test.patterns!, graph, handing, true);
  if (pattern.kind === 'union')
    for (const branch of pattern.patterns) await lowerInside(branch, graph, handing, inTest);
  else if ('patterns' in pattern) pattern.patterns = await lower(pattern.patterns, graph, handing, inTest);
}

async function lower(
  patterns: Pattern[],
  graph: string | undefined,
  handing: Handing,
  inTest: boolean,
): Promise<Pattern[]> {
  const sources = withoutFilters(patterns);
  const filters = patterns.filter(({ kind }) => kind === 'filter');
  const lowered: Pattern[] = [];
  while (sources.length > 0) {
    // The start of a group can be evaluated by itself, unless an EXISTS gives it values. Elsewhere only triples can.
    const others = sources.findIndex(({ kind }) => kind !== 'triple' && kind !== 'values');
    const most = (lowered.length === 0 && !inTest) || others < 0 ? sources.length : others;
    const [count, table] = await longestTable(sources.slice(0, most), filters, graph, handing);
    const [first] = sources.splice(0, count || 1);
    lowered.push(table ?? (await lowerOne(first!, graph, handing, inTest)));
  }
  for (const filter of filters) await lowerInside(filter, graph, handing, inTest);
  return [...lowered, ...filters];
}

async function longestTable(
  sources: Pattern[],
  filters: Pattern[],
  graph: string | undefined,
  handing: Handing,
): Promise<[number, Table?]> {
  for (let count = sources.length; count > 0; count--) {
    const start = sources.slice(0, count);
    if (graph === undefined && !patternsIn(start).some(handing.isLarge)) break;
    const certain = start.flatMap(certainIn);
    const usable = conditionsOf(filters).filter((condition) => isPlainOver(condition, certain));
    const patterns = inGraph([...start, ...usable.map(filterOf)], graph);
    try {
      return [count, await handing.table(selectOf(inScope(patterns), patterns))];
    } catch (error) {
      if (!(error instanceof Unsupported) || error instanceof TooMany || (count === 1 && start[0]!.kind === 'triple'))
        throw error;
    }
  }
  return [0];
}

/** Inside a GRAPH every triple becomes a table, so that the GRAPH can go. */
async function lowerOne(
  pattern: Pattern,
  graph: string | undefined,
  handing: Handing,
  inTest: boolean,
): Promise<Pattern> {
  if (pattern.kind !== 'graph') {
    await lowerInside(pattern, graph, handing, inTest);
    return pattern;
  }
  const [name, graphs] = [pattern.name!, await handing.graphs()];
  const names = isVariable(name)
    ? tableOf(
        [name],
        graphs.map((one) => [one]),
      )
    : tableOf([], graphs.includes(name) ? [[]] : []);
  return groupOf([groupOf(await lower(pattern.patterns, name, handing, inTest)), names]);
}
