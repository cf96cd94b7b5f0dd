import type { Command } from 'commander';
import { addCommand } from './options.js';
import { columns, print, printJson } from './output.js';

export function listCommand(program: Command): void {
  addCommand(program, 'list', 'show the collections and their releases', 'fieldgraph list --json')
    .option('--json', 'print the list as JSON')
    .action(async ({ data, json }: { data: string; json?: boolean }) => {
      const { DataFolder } = await import('../store/folder.js');
      const folder = new DataFolder(data);
      folder.close();
      const collections = [...folder.collections.values()].map(({ slug, history, release: { info } }) => ({
        slug,
        title: info.about.title,
        license: info.about.license,
        fields: info.fields,
        releases: history.map(({ id, created, fields }) => ({ id, created, fields, current: id === info.id })),
      }));
      if (json) return printJson({ format: folder.catalogue.format, collections });
      if (collections.length === 0) return print(`${data} has no collections. Add one with: fieldgraph ingest FILE`);
      const rows = collections.flatMap(({ slug, title = '', releases }) =>
        releases
          .toReversed()
          .map(({ id, fields, current }) => [
            current ? slug : '',
            id,
            fields.toLocaleString('en'),
            current ? title : '(earlier release)',
          ]),
      );
      print(...columns([['COLLECTION', 'RELEASE', 'FIELDS', 'TITLE'], ...rows]));
    });
}
