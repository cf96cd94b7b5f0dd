import { folderOf, type Result, scaled, startFieldgraph } from './harness.js';
import { type Answer, ask, medianMs, showMs } from './spatial-client.js';

const SHAPE = 'geo:hasGeometry/geo:asWKT';
const POTATOES = `?f fg:cropName "Potatoes" ; ${SHAPE} ?w .`;
const FALLOW = `?n fg:cropName "Fallow" ; ${SHAPE} ?v .`;

/** Questions that take quadratic time if they are evaluated as they are written. */
const QUESTIONS: Record<string, string> = {
  'Blocks that have no large field': `SELECT DISTINCT ?b { ?f col:block ?b
    FILTER NOT EXISTS { ?g col:block ?b ; geo:hasMetricArea ?m2 FILTER (?m2 > 8e4) } }`,
  'The largest field of each crop': `SELECT ?f { ?f fg:crop ?c ; geo:hasMetricArea ?a
    FILTER NOT EXISTS { ?g fg:crop ?c ; geo:hasMetricArea ?b FILTER (?b > ?a) } }`,
  'Blocks that grow every crop': `SELECT DISTINCT ?b { ?f col:block ?b
    FILTER NOT EXISTS { ?g fg:crop ?c FILTER NOT EXISTS { ?h col:block ?b ; fg:crop ?c } } }`,
  'Potatoes with no fallow in a buffer': `SELECT ?f { ${POTATOES} BIND (geof:buffer(?w, 200, uom:metre) AS ?b)
    FILTER NOT EXISTS { ${FALLOW} FILTER (geof:sfIntersects(?b, ?v)) } }`,
  'Potatoes that border only wheat': `SELECT ?f { ?f fg:cropName "Potatoes"
    FILTER NOT EXISTS { ?f geo:sfTouches ?n . ?n a fg:Field FILTER NOT EXISTS { ?n fg:cropName "Winter wheat" } } }`,
  'From each potato field to the nearest fallow': `SELECT ?f (MIN(geof:metricDistance(?w, ?v)) AS ?d) { ${POTATOES} ${FALLOW} } GROUP BY ?f`,
};

const ROUNDS = 3;

/** Four times the fields take four times as long if the time is in proportion, and sixteen times if it is quadratic. */
export async function* questionsBench(): AsyncGenerator<Result> {
  const sizes = [scaled(10_000), scaled(40_000)];
  const endpoints: string[] = [];
  for (const size of sizes) endpoints.push((await startFieldgraph(await folderOf(size), ['--workers', '1'])).sparql);
  for (const [name, question] of Object.entries(QUESTIONS)) {
    const answers: Answer[][] = [[], []];
    // The first round warms each server up.
    for (let round = 0; round <= ROUNDS; round++)
      for (const [i, endpoint] of endpoints.entries())
        answers[i]!.push(await ask(endpoint, `PREFIX col: <def/collection/bench#> ${question}`));
    const [small = 0, large = 0] = answers.map((some) => medianMs(some.slice(1)));
    const rows = answers.map(([first]) => first!.rows.length);
    if (rows.includes(0)) throw new Error(`${name}: there are no rows`);
    yield {
      what: `${name}, on ${sizes[1]} fields against ${sizes[0]}`,
      detail: `${showMs(large)}, ${showMs(small)}; ${rows[1]} and ${rows[0]} rows`,
      value: large / small,
      atMost: 8,
    };
  }
}
