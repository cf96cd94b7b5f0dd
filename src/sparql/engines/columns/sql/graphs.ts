// GRAPH. Each season is matched by itself, since a field has another row in each.
import { all, holds, not } from '../../../../sql.js';
import { type Block, type Pattern, tableOf } from '../../../model/query.js';
import { isVariable } from '../../../terms.js';
import { quadOf } from '../small-graphs.js';
import type { Compiler, Place } from './compiler.js';
import { join } from './join.js';
import { filtered, NONE, union, valueIn } from './relation.js';
import type { Relation } from './solutions.js';
import { relationOf } from './tables.js';
import { constantIri, same } from './values.js';

/** It matches only in a graph that there is. */
function isStoredTriple(pattern: Pattern): boolean {
  return pattern.kind === 'triple' && !quadOf(pattern, undefined).path;
}

/** The seasons among the dataset's named graphs, as terms. */
function namedSeasons({ facts, small }: Compiler): string[] {
  return facts.collections.flatMap(({ fields }) =>
    fields!.isSeason && small.dataset?.namedGraphs.includes(fields!.graph) ? `<${fields!.graph}>` : [],
  );
}

/** Whether a GRAPH around a plain join means no more than that each of its patterns has the graph. */
export function isHandedDown({ name = '', patterns }: Block, compiler: Compiler): boolean {
  const seasons = namedSeasons(compiler);
  return seasons.includes(name) || (patterns.some(isStoredTriple) && !(isVariable(name) && seasons.length > 0));
}

async function among(graphs: string[], name: string, relation: Relation, compiler: Compiler): Promise<Relation> {
  const rows = graphs.map((graph) => [graph]);
  return join(relation, await relationOf(tableOf([name], rows), compiler), compiler);
}

/** The rewrite has left a variable for the graph only around patterns that it can be handed down to. */
export async function compileGraph({ name = '', patterns }: Block, place: Place): Promise<Relation> {
  const { compiler, known } = place;
  const inside = (graph: string): Promise<Relation> => compiler.group(patterns, { ...place, graph });
  const graphs = await compiler.small.graphs();
  if (!isVariable(name)) return graphs.includes(name) ? inside(name) : NONE;
  const seasons = namedSeasons(compiler);
  const wanted = graphs.filter((graph) => known.get(name)?.includes(graph) ?? true);
  const branches: Relation[] = [];
  for (const season of wanted.filter((graph) => seasons.includes(graph)))
    branches.push(await among([season], name, await inside(season), compiler));
  if (wanted.some((graph) => !seasons.includes(graph))) {
    const inner = await inside(name);
    const isBound = inner.bindings.get(name)?.certain && patterns.some(isStoredTriple);
    const rest = isBound ? inner : await among(graphs, name, inner, compiler);
    const others = seasons.map((season) => not(holds(same(valueIn(rest, name), constantIri(season.slice(1, -1))))));
    branches.push(filtered(rest, all(others)));
  }
  return union(branches, compiler);
}
