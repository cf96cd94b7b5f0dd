import { Presets, SingleBar } from 'cli-progress';
import type { Progress } from '../ingest/report.js';
import { forTerminal, printError } from './output.js';

const LOG_INTERVAL_MS = 10_000;

/** A bar on a terminal. Elsewhere a line every ten seconds, so that a log shows a long ingest to be alive. */
export function progressBar(): { update(progress: Progress): void; stop(): void } {
  const bar = new SingleBar(
    { format: '{bar} {percentage}%  {value}/{total} rows  {label}', clearOnComplete: true, linewrap: null },
    Presets.shades_classic,
  );
  let shown: string | undefined;
  let logged = Date.now();
  return {
    update({ label, done, total }) {
      if (!process.stderr.isTTY && Date.now() - logged > LOG_INTERVAL_MS) {
        logged = Date.now();
        printError(`${label}: ${done} of ${total} rows`);
      }
      // Starting draws at once, which matters before the indexing, when no timer runs.
      if (label === shown) bar.update(done);
      else bar.start(total, done, { label: forTerminal(label) });
      shown = label;
    },
    stop: () => bar.stop(),
  };
}
