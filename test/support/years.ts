// Made-up years of rectangular fields, whose overlaps follow from arithmetic.
import { DataFolder, type IngestOptions, ingest } from '../../src/index.js';
import { box, feature, featureCollection, polygon, tempFile } from './files.js';

/** About a metre at the equator, in degrees. */
const METRE = 1 / 111_000;

/** A field from `west` to `east`, in metres along a row of fields that is `height` wide. */
export function plot(
  id: string | undefined,
  west: number,
  east: number,
  crop?: string,
  { south = 0, height = 100 } = {},
) {
  const [w, s, e, n] = [west, south, east, south + height].map((metres) => metres * METRE);
  return feature(id, crop ? { 'crop:code': crop } : {}, polygon(box(20 + w!, s!, 20 + e!, n!)));
}

export async function ingestYear(
  data: string,
  season: number | undefined,
  plots: unknown[],
  options: Partial<IngestOptions> = {},
) {
  const report = await ingest([tempFile(featureCollection(plots))], { data, season, ...options });
  return report.collections[0]!;
}

/** What a data folder says of the collection "fields". */
export function landIn(data: string) {
  const folder = new DataFolder(data);
  try {
    const { release, history, open, timeline } = folder.collections.get('fields')!;
    const urisOf = (one: typeof release): Record<string, string> =>
      Object.fromEntries([...one.batches()].flat().map(({ id, identifier }) => [identifier, id]));
    const rotation = (fid: number) =>
      (timeline?.cultivationsOf(fid) ?? []).map(({ season, crop, share }) => `${season} ${crop} ${share}`);
    return {
      /** By the source's id. */
      uris: urisOf(release),
      allUris: history.map((entry) => urisOf(open(entry))),
      publishedUris: history.filter(({ withdrawn }) => !withdrawn).map((entry) => urisOf(open(entry))),
      rotations: Object.fromEntries(
        [...release.batches()].flat().map((field) => [field.identifier, rotation(field.fid)]),
      ),
      successions: [...(timeline?.successionBatches() ?? [])]
        .flat()
        .map(({ from, kind, to }) => `${from} ${kind} ${to}`),
    };
  } finally {
    folder.close();
  }
}
