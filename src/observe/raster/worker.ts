import { Release } from '../../store/release.js';
import { answerCalls } from '../../threads.js';
import { type Answer, type Job, Measurer, type Plan } from './measurer.js';
import { projectionOf } from './projection.js';

let opened: { release: Release; measurer: Measurer } | undefined;

async function open({ path, plan }: { path: string; plan: Plan }): Promise<void> {
  const release = new Release(path);
  opened = { release, measurer: new Measurer(release, plan) };
  // The other threads take the jobs while PROJ loads.
  await projectionOf(plan.scenes[0]!.crs);
}

function measure(job: Job): Promise<Answer> {
  return opened!.measurer.measure(job);
}

async function close(_: undefined): Promise<void> {
  await opened?.measurer.close();
  opened?.release.close();
}

const handlers = { open, measure, close };
export type MeasureHandlers = typeof handlers;
answerCalls(handlers);
