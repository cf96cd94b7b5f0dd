import { createWriteStream } from 'node:fs';
import { join } from 'node:path';
import { Writable } from 'node:stream';
import { startFuseki } from './fuseki.js';
import { type Endpoint, folderOf, type Result, scaled, scratch, startFieldgraph } from './harness.js';
import { startPlainOxigraph } from './plain-oxigraph.js';
import { type Answer, ask, askEach, LIMIT_MS, medianMs, showMs, warmUp } from './spatial-client.js';
import { fusekiForm, QUESTIONS, randomPlaces, SCANS, standardForm } from './spatial-questions.js';

const [WARM_UPS, ROUNDS, SLOW_ROUNDS, SCAN_ROUNDS] = [300, 101, 3, 9];

export async function* spatialBench(): AsyncGenerator<Result> {
  const fields = scaled(100_000);
  const { url, sparql } = await startFieldgraph(await folderOf(fields));
  const dump = join(scratch(), 'bench.nt');
  await (await fetch(`${url}dump/bench.nt`)).body!.pipeTo(Writable.toWeb(createWriteStream(dump)));
  let [oxigraph, fuseki] = await Promise.all([startPlainOxigraph(dump), startFuseki(dump, false)]);
  const places = await randomPlaces(url, fields, ROUNDS + WARM_UPS);

  for (const question of QUESTIONS) {
    const { name, metric } = question;
    const standard = places.map((place) => standardForm(question, place));
    const ours = await measure(sparql, standard);
    const mine = medianMs(ours);

    const hinted = places.map((place) => fusekiForm(question, place));
    const theirs = await measure(fuseki.sparql, hinted);
    const shared = agreement(theirs, ours);
    if (shared < (metric ? 0.9 : 1))
      throw new Error(`${name}: only ${percent(shared)} of the rows agree with Fuseki's`);
    const rows = ours.reduce((sum, answer) => sum + answer.rows.length, 0) / ours.length;
    yield {
      what: `${name}, times as fast as Fuseki`,
      detail: `${showMs(mine)}, ${showMs(medianMs(theirs))}; ${rows.toFixed(1)} rows, ${percent(shared)} the same`,
      value: medianMs(theirs) / mine,
      atLeast: 1,
    };

    const what = `${name}, times as fast as plain Oxigraph`;
    const plain = await withinLimit(askEach(oxigraph.sparql, standard.slice(0, metric ? 1 : SLOW_ROUNDS)));
    if (!plain) {
      yield { what, detail: `${showMs(mine)}, more than ${showMs(LIMIT_MS)}`, value: LIMIT_MS / mine, atLeast: 100 };
      await oxigraph.stop();
      oxigraph = await startPlainOxigraph(dump);
    } else if (agreement(plain, ours) === 1) {
      yield {
        what,
        detail: `${showMs(mine)}, ${showMs(medianMs(plain))}`,
        value: medianMs(plain) / mine,
        atLeast: 100,
      };
    } else if (metric) {
      const detail = `${showMs(mine)}; it takes ${showMs(medianMs(plain))} to give a wrong answer`;
      yield { what, detail, value: medianMs(plain) / mine };
    } else throw new Error(`${name}: the rows differ from plain Oxigraph's`);
  }
  await fuseki.stop();
  yield* scans(url, sparql, oxigraph);
}

async function measure(endpoint: string, queries: string[]): Promise<Answer[]> {
  await warmUp(endpoint, queries.slice(ROUNDS));
  return askEach(endpoint, queries.slice(0, ROUNDS));
}

async function* scans(url: string, sparql: string, oxigraph: Endpoint): AsyncGenerator<Result> {
  for (const [name, query] of Object.entries(SCANS)) {
    const [ours, theirs]: [Answer[], Answer[]] = [[], []];
    // The first two rounds warm each server up.
    for (let round = 0; round < SCAN_ROUNDS + 2; round++) {
      ours.push(await ask(sparql, query(url, round)));
      theirs.push(await ask(oxigraph.sparql, query(url, round)));
    }
    if (agreement(theirs, ours) !== 1) throw new Error(`${name}: the rows differ from plain Oxigraph's`);
    const [mine, plain] = [medianMs(ours.slice(2)), medianMs(theirs.slice(2))];
    yield {
      what: `${name}, times plain Oxigraph's time`,
      detail: `${showMs(mine)}, ${showMs(plain)}`,
      value: mine / plain,
      atMost: 1.2,
    };
  }
}

/** The share of the fields or crops, of those that either system gave, that both gave. It is 0 if there are none. */
function agreement(theirs: Answer[], ours: Answer[]): number {
  const [left = [], right = []] = [theirs, ours.slice(0, theirs.length)].map((answers) =>
    answers.flatMap(({ rows }, round) => rows.map(({ field, crop }) => `${round} ${(field ?? crop)?.value}`)),
  );
  const given = new Set(left);
  const both = new Set(right.filter((row) => given.has(row))).size;
  return both && both / (left.length + right.length - both);
}

function withinLimit(answers: Promise<Answer[]>): Promise<Answer[] | undefined> {
  return answers.catch((error) => (error.name === 'AbortError' ? undefined : Promise.reject(error)));
}

function percent(share: number): string {
  return `${Number((share * 100).toFixed(1))}%`;
}
