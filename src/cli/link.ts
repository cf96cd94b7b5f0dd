import type { Command } from 'commander';
import { interruptible } from './interrupt.js';
import { addCommand, numberBetween } from './options.js';
import { columns, print, printJson } from './output.js';
import { progressBar } from './progress.js';

export function linkCommand(program: Command): void {
  addCommand(
    program,
    'link <from> <to>',
    'match the fields of two collections by their overlap, and publish the links',
    'fieldgraph link declared surveyed',
  )
    .option(
      '--min-share <share>',
      'the least share of either field that counts as an overlap (default: 0.05)',
      numberBetween(0.001, 0.9, false),
    )
    .option('--json', 'print the report as JSON')
    .action(async (from: string, to: string, flags: { data: string; minShare?: number; json?: boolean }) => {
      const { link } = await import('../link/link.js');
      const bar = progressBar('rows');
      const onProgress = (done: number, total: number): void => bar.update({ label: from, done, total });
      const report = await interruptible('Interrupted. Nothing has changed.', (signal) =>
        link(from, to, { ...flags, signal, onProgress }),
      ).finally(bar.stop);
      if (flags.json) return printJson(report);
      const counts = {
        ...report.counts,
        [`only in ${from}`]: report.unmatched.from,
        [`only in ${to}`]: report.unmatched.to,
      };
      print(
        `Linked ${from} to ${to}, at /id/linkset/${from}.${to}`,
        ...columns(Object.entries(counts).map(([what, count]) => [`  ${what}`, count.toLocaleString('en')])),
      );
    });
}
