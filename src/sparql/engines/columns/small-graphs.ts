// What the small graphs have for a pattern. Oxigraph is asked once, and the answer is kept for later queries.

import { quoted } from '../../../rdf/write/ntriples.js';
import { copyOf } from '../../model/copy.js';
import { pathPattern } from '../../model/paths.js';
import {
  callOf,
  filterOf,
  inGraph,
  type Pattern,
  selectOf,
  type TriplePattern,
  tableOf,
  triple,
} from '../../model/query.js';
import { inScope } from '../../model/walk.js';
import { writePatterns } from '../../model/write.js';
import type { Dataset } from '../../request.js';
import { MAX_TABLE_ROWS } from '../../rewrite/glossary.js';
import { SERIALISATION_PROPERTIES } from '../../spatial/index.js';
import { isVariable } from '../../terms.js';
import { ask, type Runner } from '../runner.js';
import { type Quad, type SmallGraphs, TooMany } from './sql/compiler.js';
import { instanceOf, NONE } from './sql/relation.js';
import type { Stored } from './sql/solutions.js';
import { store } from './sql/tables.js';

/** The columns take every path apart, the rewrite's own too. */
export function quadOf({ ownPath, ...pattern }: TriplePattern, graph: string | undefined): Quad {
  return {
    ...(ownPath ? pathPattern(pattern.subject, ownPath, pattern.object) : pattern),
    graph,
    isOwn: ownPath !== undefined,
  };
}

/** What a worker remembers. It is forgotten between two queries once it has grown large. */
export interface Memory {
  answers: Map<string, unknown>;
  /** How many rows the tables among them have. */
  rows: number;
}

export interface Holder {
  runner(dataset: Dataset | undefined): Runner;
  base: string;
  /** Those that Oxigraph knows nothing of. */
  largeGraphs: string[];
  memory: Memory;
}

export function smallGraphsIn(holder: Holder, dataset: Dataset | undefined): SmallGraphs {
  const { base, memory } = holder;
  const runner = holder.runner(dataset);
  const scope = JSON.stringify(dataset ?? null);

  async function remembered<T>(question: string, answer: () => Promise<T>): Promise<T> {
    const key = `${scope} ${question}`;
    if (!memory.answers.has(key)) memory.answers.set(key, await answer());
    return memory.answers.get(key) as T;
  }

  /** With its variables numbered, so that their names make no difference. */
  function numbered({ graph, ...pattern }: Quad): [Pattern, string[]] {
    const [held] = inGraph([pattern], graph);
    const variables = inScope([held!]);
    return [copyOf(held!, (variable) => `?v${variables.indexOf(variable)}`), variables];
  }

  function exists(patterns: Pattern[]): Promise<boolean> {
    const select = selectOf(inScope(patterns), patterns, { limit: 1 });
    return remembered(`ASK ${writePatterns(patterns)}`, async () => (await ask(runner, select)).length > 0);
  }

  return {
    dataset,
    graphs: () =>
      remembered('graphs', async () =>
        [
          ...new Set([...(await runner.graphs())!, ...(dataset ? [] : holder.largeGraphs.map((name) => `<${name}>`))]),
        ].sort(),
      ),
    async matches(quad, compiler, toShapes) {
      const [pattern, variables] = numbered(quad);
      const geometry = `?v${variables.indexOf(quad.object)}`;
      const shapes = selectOf(
        [geometry],
        inGraph([triple(geometry, `(${SERIALISATION_PROPERTIES.join('|')})`, '?shape')], quad.graph),
        { distinct: true },
      );
      const patterns = toShapes ? [shapes, pattern] : [pattern];
      const stored = await remembered(writePatterns(patterns), async (): Promise<Stored | undefined> => {
        const names = inScope([pattern]);
        const rows = await ask(runner, selectOf(names, patterns, { limit: MAX_TABLE_ROWS + 1 }));
        if (rows.length > MAX_TABLE_ROWS)
          throw new TooMany('one of its patterns matches too much outside the collections');
        memory.rows += rows.length;
        return store(tableOf(names, rows), compiler, true);
      });
      if (!stored) return NONE;
      const named = [...stored.bindings.values()].map((binding, i) => [variables[i]!, binding] as const);
      return instanceOf({ ...stored, bindings: new Map(named) }, compiler);
    },
    hasAny: (quad) => exists([numbered(quad)[0]]),
    async reachesNodes(quad, end) {
      const [pattern, variables] = numbered(quad);
      const term = isVariable(quad[end]) ? `?v${variables.indexOf(quad[end])}` : quad[end];
      const starts = ['field', 'observation', 'link'].map((kind) =>
        callOf('strstarts', callOf('str', term), quoted(`${base}id/${kind}/`)),
      );
      return (await exists([pattern])) && exists([pattern, filterOf(callOf('||', ...starts))]);
    },
    everywhere: () => smallGraphsIn(holder, undefined),
  };
}
