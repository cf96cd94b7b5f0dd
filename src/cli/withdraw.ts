import type { Command } from 'commander';
import { finishDeleting } from './held.js';
import { interruptible } from './interrupt.js';
import { addCommand } from './options.js';
import { counted, print, printJson } from './output.js';
import { progressBar } from './progress.js';
import { changesText } from './summary.js';

const DONE = { withdraw: 'withdrawn', restore: 'published again', delete: 'deleted' };

export function withdrawCommand(program: Command): void {
  addCommand(
    program,
    'withdraw <slug> <release>',
    'stop serving a release, and keep its file; "list" shows the ids',
    'fieldgraph withdraw nl 20250301-091500-3fa2',
  )
    .option('--undo', 'publish it again')
    .option('--json', 'print the result as JSON')
    .action((slug: string, id: string, flags: { data: string; undo?: boolean; json?: boolean }) =>
      runReleaseChange(slug, id, flags.undo ? 'restore' : 'withdraw', flags),
    );
}

export async function runReleaseChange(
  slug: string,
  release: string,
  action: keyof typeof DONE,
  { data, json }: { data: string; json?: boolean },
): Promise<void> {
  const { alterRelease } = await import('../timeline/withdraw.js');
  const bar = progressBar('rows');
  const { current, changes, carried } = await interruptible('Interrupted. Nothing has changed.', (signal) =>
    alterRelease(data, slug, release, action, { signal, onProgress: bar.update }),
  ).finally(bar.stop);
  if (action === 'delete') await finishDeleting(data);
  if (json) printJson({ slug, release, current, changes, carried });
  else
    print(
      `Release ${release} of ${slug} is ${DONE[action]}.`,
      ...(changes ? [`${current} is now current: ${changesText(changes)}.`] : []),
      ...(carried ?? []).flatMap(({ name, before, after, deleted }) => [
        ...(after === before
          ? []
          : [`The series ${name} had ${counted(before, 'field')}, and now has ${after.toLocaleString('en')}.`]),
        ...(deleted > 0
          ? [`The values of ${name} for ${counted(deleted, 'shape')} that only this release had are deleted too.`]
          : []),
      ]),
    );
}
