import { type Command, Option } from 'commander';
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
    .addOption(new Option('--observed <name>', 'delete only this series of observations').conflicts('release'))
    .option('--json', 'print what was removed as JSON')
    .action(async (slug: string, flags: { data: string; release?: string; observed?: string; json?: boolean }) => {
      const { data, release, observed, json } = flags;
      if (release !== undefined) return runReleaseChange(slug, release, 'delete', flags);
      if (observed !== undefined) {
        (await import('../observe/remove.js')).removeSeries(data, slug, observed);
        await finishDeleting(data);
        return json ? printJson({ slug, observed }) : print(`Removed the series ${observed} from ${slug}.`);
      }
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
