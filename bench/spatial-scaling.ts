import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { folderOf, median, type Result, scaled, startFieldgraph } from './harness.js';
import { type Answer, ask, medianMs, showMs, warmUp } from './spatial-client.js';
import { randomPlaces, standardForm, WINDOW } from './spatial-questions.js';

const [WARM_UPS, ROUNDS, RESTARTS] = [300, 101, 3];

async function windowsOn(url: string, fields: number, count: number): Promise<string[]> {
  return (await randomPlaces(url, fields, count)).map((place) => standardForm(WINDOW, place));
}

async function prepare(fields: number): Promise<{ sparql: string; queries: string[]; answers: Answer[] }> {
  const { url, sparql } = await startFieldgraph(await folderOf(fields));
  return { sparql, queries: await windowsOn(url, fields, ROUNDS + WARM_UPS), answers: [] };
}

export async function* scalingBench(): AsyncGenerator<Result> {
  const [few, many] = [scaled(50_000), scaled(500_000)];
  const [small, large] = await Promise.all([prepare(few), prepare(many)]);
  for (const { sparql, queries } of [small, large]) await warmUp(sparql, queries.slice(ROUNDS));
  for (let round = 0; round < ROUNDS; round++) {
    for (const { sparql, queries, answers } of [small, large]) answers.push(await ask(sparql, queries[round]!));
  }
  const describe = (answers: Answer[]): string =>
    `${showMs(medianMs(answers))} for ${median(answers.map(({ rows }) => rows.length))} rows`;
  yield {
    what: `A window over ${many.toLocaleString('en')}, times its time over ${few.toLocaleString('en')}`,
    detail: `${describe(large.answers)}, ${describe(small.answers)}`,
    value: medianMs(large.answers) / medianMs(small.answers),
    atMost: 2,
  };
}

export async function* restartBench(): AsyncGenerator<Result> {
  const fields = scaled(100_000);
  const data = await folderOf(fields);
  let server = await startFieldgraph(data);
  const first = server.seconds;
  const [query = ''] = await windowsOn(server.url, fields, 1);
  const { rows } = await ask(server.sparql, query);
  // A server in use has had time for what it does in the background once it is ready.
  await sleep(first * 500);
  const restarts = [];
  for (let round = 0; round < RESTARTS; round++) {
    server.process.kill('SIGTERM');
    await once(server.process, 'exit');
    server = await startFieldgraph(data, [], Number(new URL(server.url).port));
    const answer = await ask(server.sparql, query);
    if (answer.rows.length !== rows.length) throw new Error('A window has other rows after a restart');
    restarts.push({ seconds: server.seconds, ms: answer.ms });
  }
  const again = median(restarts.map(({ seconds }) => seconds));
  yield {
    what: `Ready after a restart with ${fields.toLocaleString('en')}, times sooner than on the first start`,
    detail: `${again.toFixed(2)} s, ${first.toFixed(2)} s; then ${showMs(medianMs(restarts))} for the first window`,
    value: first / again,
    atLeast: 4,
  };
}
