import { type Command, Option } from 'commander';
import { UsageError } from '../errors.js';
import { finishDeleting } from './held.js';
import { interruptible } from './interrupt.js';
import { addCommand } from './options.js';
import { counted, print, printJson } from './output.js';
import { runReleaseChange } from './withdraw.js';

interface Flags {
  data: string;
  release?: string;
  observed?: string;
  time?: string;
  json?: boolean;
}

async function removeObserved(slug: string, observed: string, { data, time, json }: Flags): Promise<void> {
  const { removeDate, removeSeries } = await import('../observe/remove.js');
  const date =
    time === undefined
      ? void removeSeries(data, slug, observed)
      : await interruptible('Interrupted. Nothing has changed.', (signal) =>
          removeDate(data, slug, observed, time, signal),
        );
  await finishDeleting(data);
  if (json) printJson({ slug, observed, date });
  else print(`Removed ${date ? `${date} of ` : ''}the series ${observed} from ${slug}.`);
}

export function removeCommand(program: Command): void {
  addCommand(
    program,
    'remove <slug>',
    'delete a collection with all its releases, or a graph; its URIs stop working',
    'fieldgraph remove nl',
  )
    .option('--release <id>', 'delete only this release, for good')
    .addOption(new Option('--observed <name>', 'delete only this series of observations').conflicts('release'))
    .option('--time <date>', 'delete only this date of that series')
    .option('--json', 'print what was removed as JSON')
    .action(async (slug: string, flags: Flags) => {
      const { data, release, observed, json } = flags;
      if (observed !== undefined) return removeObserved(slug, observed, flags);
      if (flags.time !== undefined)
        throw new UsageError('--time needs --observed, to name the series that it is a date of.');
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
