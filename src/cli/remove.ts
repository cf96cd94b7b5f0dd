import type { Command } from 'commander';
import { addCommand } from './options.js';
import { counted, print, printJson } from './output.js';

export function removeCommand(program: Command): void {
  addCommand(
    program,
    'remove <slug>',
    'delete a collection with all its releases; its URIs stop working',
    'fieldgraph remove nl',
  )
    .option('--json', 'print what was removed as JSON')
    .action(async (slug: string, { data, json }: { data: string; json?: boolean }) => {
      const { removeCollection } = await import('../store/changes.js');
      const { releases } = removeCollection(data, slug);
      if (json) printJson({ slug, releases: releases.map(({ id }) => id) });
      else print(`Removed ${slug} and its ${counted(releases.length, 'release')}.`);
    });
}
