// `sync` keeps a record of what it has sent in the store itself, so that any server and any later `sync` can read it.
import * as z from 'zod/mini';
import { quoted } from '../../../rdf/write/ntriples.js';
import { type Endpoint, type Patience, select } from './endpoint.js';

const stateSchema = z.object({
  /** The plan's `dataKey`, once everything has been sent. */
  complete: z.optional(z.string()),
  graphs: z.record(z.string(), z.object({ key: z.string(), batches: z.number(), done: z.boolean() })),
});

export type SyncState = z.infer<typeof stateSchema>;

const PREDICATE = '<urn:fieldgraph:state>';

export function stateGraph(base: string): string {
  return `urn:fieldgraph:sync:${base}`;
}

export function writeState(base: string, state: SyncState): string {
  return `<${base}> ${PREDICATE} ${quoted(JSON.stringify(state))} .\n`;
}

/** Undefined if `sync` has never written to this store under this base URL. */
export async function readState(endpoint: Endpoint, base: string, patience: Patience): Promise<SyncState | undefined> {
  const query = `SELECT ?state WHERE { GRAPH <${stateGraph(base)}> { <${base}> ${PREDICATE} ?state } }`;
  const [row] = await select(endpoint, query, patience);
  const state = row?.get('state');
  if (!state) return undefined;
  try {
    return stateSchema.parse(JSON.parse(state.value));
  } catch {
    return { graphs: {} };
  }
}
