import type { Command } from 'commander';
import { namesOf } from '../fields/withheld.js';
import { type SeriesSummary, summaryOf } from '../observe/summary.js';
import { currentRelease, seasonsOf } from '../store/catalogue.js';
import type { CollectionEntry, ReleaseEntry } from '../store/format.js';
import { spanOf } from './observe.js';
import { addCommand } from './options.js';
import { columns, counted, print, printJson } from './output.js';

export function listCommand(program: Command): void {
  addCommand(program, 'list', 'show the collections, their releases and their series', 'fieldgraph list --json')
    .option('--json', 'print the list as JSON')
    .action(async ({ data, json }: { data: string; json?: boolean }) => {
      const { DataFolder } = await import('../store/folder.js');
      const folder = new DataFolder(data);
      folder.close();
      const collections = [...folder.collections.values()].map(({ slug, history, series, release: { info } }) => ({
        slug,
        ...correctionsOf(folder.catalogue.collections.find((entry) => entry.slug === slug)!),
        title: info.about.title,
        license: info.about.license,
        fields: info.fields,
        series: [...series.values()].map((one) => summaryOf(one.info)),
        releases: history.map(({ input, ...entry }) => ({ ...entry, current: entry.id === info.id })),
      }));
      const graphs = folder.catalogue.graphs.map(({ slug, id, created, source, triples }) => ({
        slug,
        id,
        created,
        source,
        triples,
      }));
      const linksets = [...folder.linksets.values()].map(({ slug, entry, size, current }) => ({
        slug,
        ...entry,
        links: size,
        current,
      }));
      if (json) return printJson({ format: folder.catalogue.format, collections, graphs, linksets });
      if (collections.length + graphs.length === 0)
        return print(`${data} has no collections. Add one with: fieldgraph ingest FILE`);
      const rows = collections.flatMap(({ slug, title = '' }) => {
        const { history } = folder.collections.get(slug)!;
        return history
          .toReversed()
          .map((entry) => [slug, entry.id, entry.fields.toLocaleString('en'), labelOf(entry, history, title)]);
      });
      const graphRows = graphs.map(({ slug, id, triples }) => [
        slug,
        id,
        '',
        `An RDF graph of ${counted(triples, 'triple')}`,
      ]);
      const linkRows = linksets.map(({ slug, id, links, current }) => [
        slug,
        id,
        '',
        `${counted(links, 'link')}${current ? '' : ', outdated'}`,
      ]);
      const notes = collections.flatMap(({ slug, formerSlugs, hidden, erased }) =>
        Object.entries({ 'Hidden in': hidden, 'Erased from': erased, 'Former slugs of': formerSlugs })
          .filter(([, names]) => names.length > 0)
          .map(([what, names]) => `${what} ${slug}: ${names.join(', ')}`),
      );
      print(...columns([['COLLECTION', 'RELEASE', 'FIELDS', 'TITLE'], ...rows, ...graphRows, ...linkRows]));
      const seriesRows = collections.flatMap(({ slug, series }) => series.map((one) => [slug, ...seriesCells(one)]));
      if (seriesRows.length > 0) print('', ...columns([['COLLECTION', 'SERIES', 'FIELDS', 'VALUES'], ...seriesRows]));
      if (notes.length > 0) print('', ...notes);
    });
}

function seriesCells(series: SeriesSummary): string[] {
  const { name, fields, statistics, unit, shelved } = series;
  const kept = shelved > 0 && `${counted(shelved, 'shape')} of other releases kept aside`;
  return [
    name,
    fields.toLocaleString('en'),
    [statistics.join(', ') + (unit && unit !== '1' ? ` (${unit})` : ''), spanOf(series), kept]
      .filter(Boolean)
      .join('; '),
  ];
}

function labelOf(entry: ReleaseEntry, releases: ReleaseEntry[], title: string): string {
  const season = entry.season ? `season ${entry.season}` : '';
  if (entry === currentRelease({ releases })) return [title, season && `(${season})`].filter(Boolean).join(' ');
  if (seasonsOf(releases).get(entry.season!) === entry) return `(${season})`;
  return `(${[season, entry.withdrawn ? 'withdrawn' : 'earlier release'].filter(Boolean).join(', ')})`;
}

function correctionsOf({
  formerSlugs = [],
  withheld = [],
  memory,
}: CollectionEntry): Record<'formerSlugs' | 'hidden' | 'erased', string[]> & { mapping: string | undefined } {
  return { formerSlugs, ...namesOf(withheld), mapping: memory?.mapping?.name };
}
