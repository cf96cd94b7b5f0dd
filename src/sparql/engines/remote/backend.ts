import { dcat } from '../../../rdf/namespaces.js';
import { QueryError } from '../../errors.js';
import type { Limits } from '../../limits.js';
import type { StorePlan } from '../../plan.js';
import type { Backend } from '../backend.js';
import { type Endpoint, patienceFor, StoreError, select } from './endpoint.js';
import { readState } from './state.js';

/** A store that `sync` fills is asked for its state before each query. Any other is trusted for this long. */
const TRUSTED_MS = 60_000;

export function remoteBackend(endpoint: Endpoint, plan: StorePlan, limits: Limits): Backend {
  let trustedUntil = 0;
  let checking: Promise<boolean> | undefined;
  const outdated = (why: string): QueryError =>
    new QueryError(
      'unavailable',
      `The SPARQL store ${why}. Its publisher can bring it up to date with "fieldgraph sync --base ${plan.base}". URIs and dumps still work.`,
    );

  async function check(): Promise<boolean> {
    const patience = patienceFor(limits.timeoutSeconds * 1000);
    const state = await readState(endpoint, plan.base, patience);
    if (state?.complete === plan.dataKey) return true;
    if (state) throw outdated(state.complete ? 'holds an earlier state of the data' : 'has not been filled to the end');
    for (const [collection, release] of plan.releases) {
      const rows = await select(
        endpoint,
        `SELECT ?release WHERE { <${collection}> <${dcat('hasCurrentVersion')}> ?release }`,
        patience,
      );
      if (rows.map((row) => row.get('release')?.value).join() !== release)
        throw outdated(`lacks the current release of <${collection}>`);
    }
    trustedUntil = Date.now() + TRUSTED_MS;
    return false;
  }

  return {
    kind: 'remote',
    workers: limits.workers,
    attach: async () => ({ source: { kind: 'remote', endpoint } }),
    discard: () => false,
    prune() {},
    async verify() {
      if (Date.now() < trustedUntil) return false;
      checking ??= check().finally(() => {
        checking = undefined;
      });
      return checking.catch((error) => {
        throw error instanceof StoreError
          ? new QueryError('remote', `${error.message} URIs and dumps still work.`)
          : error;
      });
    },
  };
}
