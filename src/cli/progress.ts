import { Presets, SingleBar } from 'cli-progress';
import { forTerminal, printError } from './output.js';

const LOG_INTERVAL_MS = 10_000;

interface Counts {
  done: number;
  total: number;
}

export interface ProgressBar {
  update(progress: Counts & { label: string; unit?: string }): void;
  loading(progress: Counts): void;
  stop(): void;
}

/** A bar on a terminal. Elsewhere a line every ten seconds, so that a log shows a long job to be alive. */
export function progressBar(usual: 'rows' | 'triples'): ProgressBar {
  const bar = new SingleBar(
    { format: '{bar} {counts}  {label}', emptyOnZero: true, clearOnComplete: true, linewrap: null },
    Presets.shades_classic,
  );
  let shown: string | undefined;
  let logged = Date.now();
  const update: ProgressBar['update'] = ({ label, done, total, unit = usual }) => {
    // A service may give no total, or too low a one.
    const known = total > 0 && total >= done;
    if (!process.stderr.isTTY && Date.now() - logged > LOG_INTERVAL_MS) {
      logged = Date.now();
      printError(`${label}: ${done}${known ? ` of ${total}` : ''} ${unit}`);
    }
    const counts = known ? `${Math.floor((100 * done) / total)}%  ${done}/${total} ${unit}` : `${done} ${unit}`;
    // Starting draws at once, which matters before the indexing, when no timer runs.
    if (label !== shown) bar.start(total, known ? done : 0, { counts, label: forTerminal(label) });
    bar.setTotal(known ? total : 0);
    bar.update(known ? done : 0, { counts });
    shown = label;
  };
  return {
    update,
    loading: (counts) => update({ ...counts, label: 'loading the SPARQL store' }),
    stop: () => bar.stop(),
  };
}
