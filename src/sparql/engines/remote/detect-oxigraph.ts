import type { Query } from '../../model/query.js';
import { writeQuery } from '../../model/write.js';
import type { Engine } from '../oxigraph/faults/mend.js';
import { mendForOxigraph } from '../oxigraph/faults/write.js';
import { StoreError } from './endpoint.js';

const TELLTALE = 'SELECT (COALESCE((1 / 3) * 0.5, "oxigraph") AS ?x) {}';

/**
 * Makes the function that says whether a query must be mended for a publisher's store. Oxigraph is known by one of its
 * faults, since a proxy may hide its name. The store is asked once, at the first query for which it matters.
 */
export function oxigraphDetector(): (query: Query, store: Pick<Engine, 'rows'>) => Promise<boolean> {
  let verdict: boolean | undefined;
  return async (query, { rows }) => {
    if (verdict !== undefined) return verdict;
    const mended = await mendForOxigraph(query, { rows: async () => [['true']], isUniform: () => false }).catch(
      () => undefined,
    );
    if (mended && writeQuery(mended) === writeQuery(query)) return false;
    try {
      verdict = (await rows(TELLTALE))[0]?.[0] === '"oxigraph"';
    } catch (error) {
      // Oxigraph would have taken the question.
      if (!(error instanceof StoreError && [400, 500, 501].includes(error.status ?? 0))) throw error;
      verdict = false;
    }
    return verdict;
  };
}
