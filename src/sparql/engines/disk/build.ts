import { existsSync, readFileSync, rmSync, statfsSync, writeFileSync } from 'node:fs';
import { cp } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { move, patiently } from '../../../held-files.js';
import { VERSION } from '../../../package.js';
import { sum } from '../../../rdf/site/void.js';
import { openWorkspace } from '../../../store/workspace.js';
import { Thread } from '../../../threads.js';
import { inGib } from '../../limits.js';
import type { StorePlan } from '../../plan.js';
import type { LoadProgress } from '../backend.js';
import { startProgram } from './program.js';
import type { Contents, QuadHandlers } from './quads-worker.js';

export interface Build {
  program: string;
  plan: StorePlan;
  path: string;
  /** A store of an earlier version of the same data. */
  earlier: string | undefined;
  signal: AbortSignal;
  onProgress(progress: LoadProgress): void;
}

/** Oxigraph drops a graph in one transaction, in memory. With more to drop than this, the store is built afresh. */
const MAX_DROPPED = 300_000;
/** Compacting writes the whole store again, so a small addition goes without. */
const COMPACTED_SHARE = 0.1;
/** Of the disk, against the memory that the same triples take in the embedded store. */
const DISK_PER_MEMORY = 1.1;
const MANIFEST = 'fieldgraph.json';

function contentsOf(store: string | undefined): Contents | undefined {
  try {
    const { version, contents } = JSON.parse(readFileSync(join(store!, MANIFEST), 'utf8'));
    return version === VERSION ? contents : undefined;
  } catch {
    return undefined;
  }
}

function requireRoom(folder: string, bytes: number): void {
  const { bavail, bsize } = statfsSync(folder);
  if (bavail * bsize < bytes)
    throw new Error(`it needs about ${inGib(bytes)} of disk, and ${inGib(bavail * bsize)} are free`);
}

/** Builds a store beside `path`, and moves it there once it is whole. It shares the files of an earlier one if it can. */
export async function buildStore({ program, plan, path, earlier, signal, onProgress }: Build): Promise<void> {
  const workspace = openWorkspace(dirname(path));
  const draft = workspace.file('store');
  const thread = new Thread<QuadHandlers>('sparql/engines/disk/quads-worker.js');
  const stopThread = (): void => void thread.stop();
  signal.addEventListener('abort', stopThread);

  async function run(args: string[], input: Iterable<string> | AsyncIterable<Uint8Array> = []): Promise<void> {
    signal.throwIfAborted();
    const running = startProgram([program, ...args]);
    signal.addEventListener('abort', running.stop);
    const fed = await pipeline(input, running.input).then(
      () => undefined,
      (error: Error) => error,
    );
    const { ok, said } = await running.ended;
    signal.removeEventListener('abort', running.stop);
    // With --lenient it passes over what it cannot parse.
    if (!ok || said.includes('Parsing error')) throw new Error(`oxigraph ${args[0]} failed: ${said}`);
    if (fed) throw fed;
  }

  /** A backup is made of hard links. Windows could not delete the earlier store while those are open, so there it is copied. */
  async function startFrom(store: string): Promise<boolean> {
    try {
      if (process.platform === 'win32') await cp(store, draft, { recursive: true });
      else await run(['backup', '--location', store, '--destination', draft]);
      return true;
    } catch {
      patiently(() => rmSync(draft, { recursive: true, force: true }));
      return false;
    }
  }

  try {
    const contents = await thread.call('open', plan);
    const before = contentsOf(earlier) ?? {};
    const dropped = Object.keys(before).filter((name) => before[name]!.key !== contents[name]?.key);
    const reused =
      Object.keys(before).length > dropped.length &&
      sum(dropped.map((name) => before[name]!.size)) <= MAX_DROPPED &&
      (await startFrom(earlier!));
    if (reused)
      await run(['update', '--location', draft], [dropped.map((name) => `DROP SILENT GRAPH <${name}>`).join(' ; ')]);
    const added = Object.keys(contents).filter((name) => !reused || contents[name]!.key !== before[name]?.key);
    const progress = { done: 0, total: sum(added.map((name) => contents[name]!.size)) };
    const share = progress.total / plan.triples;
    requireRoom(dirname(path), plan.bytes * DISK_PER_MEMORY * (share > COMPACTED_SHARE ? 1 : share));

    async function* quads(): AsyncGenerator<Uint8Array> {
      for (const name of added) {
        await thread.call('begin', name);
        let size = 0;
        for (let batch = await thread.call('next', undefined); batch; batch = await thread.call('next', undefined)) {
          yield batch.quads;
          size += batch.count;
          progress.done = Math.min(progress.total, progress.done + batch.count);
          onProgress(progress);
        }
        contents[name]!.size = size;
      }
    }
    await run(['load', '--location', draft, '--format', 'nq', '--lenient'], quads());
    if (share > COMPACTED_SHARE) await run(['optimize', '--location', draft]);
    for (const name in contents) if (!added.includes(name)) contents[name] = before[name]!;
    writeFileSync(join(draft, MANIFEST), JSON.stringify({ version: VERSION, contents }));
    // Another server may have built the same meanwhile.
    if (!existsSync(path)) move(draft, path);
  } finally {
    signal.removeEventListener('abort', stopThread);
    await thread.stop();
    workspace.close();
  }
}
