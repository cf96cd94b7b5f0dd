import type { Command } from 'commander';
import { finishDeleting } from './held.js';
import { addCommand } from './options.js';
import { counted, print, printJson } from './output.js';
import { runReleaseChange } from './withdraw.js';

export function removeCommand(program: Command): void {
  addCommand(
    program,
    'remove <slug>',
    'delete a collection with all its releases, or a graph; its URIs stop working',
    'fieldgraph remove nl',
  )
    .option('--release <id>', 'delete only this release, for good')
    .option('--json', 'print what was removed as JSON')
    .action(async (slug: string, flags: { data: string; release?: string; json?: boolean }) => {
      const { data, release, json } = flags;
      if (release !== undefined) return runReleaseChange(slug, release, 'delete', flags);
      const { removeCollection } = await import('../store/changes.js');
      const releases = removeCollection(data, slug);
      await finishDeleting(data);
      if (json) printJson({ slug, releases });
      else
        print(
          releases.length > 0
            ? `Removed ${slug} and its ${counted(releases.length, 'release')}.`
            : `Removed the graph ${slug}.`,
        );
    });
}
