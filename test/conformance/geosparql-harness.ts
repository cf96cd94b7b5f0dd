import { outside, python } from '../support/outside.js';

export const BENCHMARK = 'standards/geosparql-benchmark';
export const DATASET = `${BENCHMARK}/gsb_dataset/dataset.rdf`;

export interface Outcome {
  /** Such as `r19-2-1`. */
  name: string;
  passed: boolean;
  /** The rows, or the status and message of a refusal. */
  answer: unknown;
}

export interface Scores {
  /** Every query with inference. */
  inferred: Outcome[];
  /** R1 to R9, whose answers list asserted triples only, without inference, and the rest with it. */
  matched: Outcome[];
}

/** Runs the GeoSPARQL Compliance Benchmark against two endpoints of one system that hold its dataset. */
export async function runCompliance(withInference: string, withoutInference: string): Promise<Scores> {
  const inferred: Outcome[] = await python('compliance', outside(BENCHMARK), withInference);
  const asserted: Outcome[] = await python('compliance', outside(BENCHMARK), withoutInference);
  return { inferred, matched: inferred.map((outcome, i) => (outcome.name.startsWith('r0') ? asserted[i]! : outcome)) };
}

export function missesOf(outcomes: Outcome[]): string[] {
  return outcomes.filter(({ passed }) => !passed).map(({ name }) => name);
}
