import { Presets, SingleBar } from 'cli-progress';
import { forTerminal, printError } from './output.js';

const LOG_INTERVAL_MS = 10_000;

interface Counts {
  done: number;
  total: number;
}

export interface ProgressBar {
  update(progress: Counts & { label: string }): void;
  loading(progress: Counts): void;
  stop(): void;
}

/** A bar on a terminal. Elsewhere a line every ten seconds, so that a log shows a long job to be alive. */
export function progressBar(unit: 'rows' | 'triples'): ProgressBar {
  const bar = new SingleBar(
    { format: `{bar} {percentage}%  {value}/{total} ${unit}  {label}`, clearOnComplete: true, linewrap: null },
    Presets.shades_classic,
  );
  let shown: string | undefined;
  let logged = Date.now();
  const update: ProgressBar['update'] = ({ label, done, total }) => {
    if (!process.stderr.isTTY && Date.now() - logged > LOG_INTERVAL_MS) {
      logged = Date.now();
      printError(`${label}: ${done} of ${total} ${unit}`);
    }
    // Starting draws at once, which matters before the indexing, when no timer runs.
    if (label === shown) bar.update(done);
    else bar.start(total, done, { label: forTerminal(label) });
    shown = label;
  };
  return {
    update,
    loading: (counts) => update({ ...counts, label: 'loading the SPARQL store' }),
    stop: () => bar.stop(),
  };
}
