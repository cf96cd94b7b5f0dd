import type { Command } from 'commander';
import { interruptible } from './interrupt.js';
import { addCommand, addStoreOptions, DEFAULT_PORT, readUrl, type StoreFlags, setting } from './options.js';
import { counted, print, printJson } from './output.js';
import { progressBar } from './progress.js';

export function syncCommand(program: Command): void {
  const command = addCommand(
    program,
    'sync',
    "bring a remote store up to date, or build the disk engine's store ahead of a server",
    'fieldgraph sync --engine http://localhost:3030/fields --base https://example.org/fields/',
  );
  addStoreOptions(command)
    .addOption(
      setting('--graph-store <url>', "the store's Graph Store Protocol (default: beside its endpoint)").argParser(
        readUrl,
      ),
    )
    .option('--json', 'print the report as JSON')
    .action(async (flags: StoreFlags & { json?: boolean }) => {
      const { base = `http://localhost:${DEFAULT_PORT}/` } = flags;
      const { sync } = await import('../http/sync.js');
      const bar = progressBar('triples');
      const report = await interruptible('Interrupted. Run sync again to finish.', (signal) =>
        sync({ ...flags, base, signal, onProgress: bar.loading }),
      ).finally(bar.stop);
      const { sent, unchanged, removed } = report;
      if (flags.json) printJson(report);
      else
        print(
          `The store is up to date for ${base}: ${counted(sent.length, 'graph')} sent, ${unchanged.length} unchanged, ${removed.length} removed.`,
        );
    });
}
