import { beforeAll, expect, it } from 'vitest';
import { ingest } from '../../src/index.js';
import { outside, python } from '../support/outside.js';
import { newData, startServer } from '../support/product.js';
import { BENCHMARK, DATASET, missesOf, runCompliance, type Scores } from './geosparql-harness.js';

/** The queries whose expected answer is wrong, by what is wrong with it. docs/compliance.md has the details. */
const WRONG_ANSWERS = {
  'its distances are 2% and 11% longer than the geodesics': 'r19-1-1 r19-1-2 r19-1-3 r19-1-4',
  'its buffer of 10 metres is 10 degrees wide': 'r19-2-1 r19-2-2',
  'it leaves out M, whose default geometry it lists': 'r28-2 r29-2',
  'it leaves out A itself, and the points in and on A': 'r28-3',
  'it has A cover G, though their boundaries do not meet': 'r29-5 r29-6',
  'it has A as a proper part of itself': 'r30-5 r30-6 r30-7 r30-8',
};

/** The queries of R1 to R9 whose expected answer lacks what is inferred. */
const ASSERTED_ONLY = {
  'subclasses give more instances': 'r03',
  'subproperties give A a second geometry': 'r08-1 r09-1 r09-2 r09-3 r09-4 r09-5',
  'the rewrite rules give more relations': `r04-1 r04-3 r04-4 r04-6 r04-7 r04-8 r05-1 r05-2 r05-3 r05-4 r05-6 r05-7 r05-8
    r06-1 r06-3 r06-4 r06-6 r06-7 r06-8`,
};

const names = (...reasons: object[]) => reasons.flatMap(Object.values).join(' ').split(/\s+/).sort();

let endpoint: string;
let scores: Scores;

beforeAll(async () => {
  const data = newData();
  await ingest([outside(DATASET)], { data });
  endpoint = `${(await startServer(data, { limits: { workers: 1 } })).url}sparql`;
  scores = await runCompliance(endpoint, `${endpoint}?infer=false`);
});

it('all 206 queries are answered', () => {
  expect(scores.inferred).toHaveLength(206);
  expect([...scores.inferred, ...scores.matched].filter(({ answer }) => !Array.isArray(answer))).toEqual([]);
});

it('with R1 to R9 asked without inference, only the queries with a wrong expected answer are missed', () => {
  expect(missesOf(scores.matched).sort()).toEqual(names(WRONG_ANSWERS));
});

it('with inference throughout, the queries that expect asserted triples only are missed too', () => {
  expect(missesOf(scores.inferred).sort()).toEqual(names(WRONG_ANSWERS, ASSERTED_ONLY));
});

it("where the expected answer is wrong, Shapely and pyproj give Fieldgraph's and not the benchmark's", async () => {
  const wrong = names(WRONG_ANSWERS);
  expect(await python('corrections', outside(BENCHMARK), endpoint, ...wrong)).toEqual(
    Object.fromEntries(wrong.map((name) => [name, { endpoint: true, benchmark: false }])),
  );
});
