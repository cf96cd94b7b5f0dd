import { feature, featureCollection, square } from './files.js';
import { observeRows } from './observed.js';
import { ingestContent } from './product.js';

export const DATES = ['2025-04-01', '2025-05-01', '2025-06-15'];
export const TITLE = 'Made-up "fields"; {ä} <&> \\';
export const IDS = [
  'Süd-畑/1',
  `long-${'x'.repeat(150)}`,
  'a "b", c\\',
  ...Array.from({ length: 27 }, (_, n) => `f${n}`),
];

/** The made-up values of the nth field. Null is no observation. */
export const ndviOf = (n: number, step: number) => ((n + step) % 4 === 3 ? null : (10 * n + step) / 1000);
export const soilOf = (n: number) => (n % 5 === 4 ? null : ['clay', 'Löß, "fine"'][n % 2]!);
export const zoneOf = (n: number) => (n % 3 === 2 ? null : n % 4);
export const cropOf = (n: number) => (n % 7 === 6 ? null : ['wheat', 'maïs'][n % 2]!);

/** Made-up fields with a dated series, texts and numbered classes. */
export async function cubeData() {
  const features = IDS.map((id, n) => feature(id, { 'crop:code': cropOf(n) }, square(n)));
  const about = { title: TITLE, license: 'CC-BY-4.0', attribution: '© Nobody' };
  const { data, fields } = await ingestContent(featureCollection(features, about), { collection: 'fields' });
  await observeRows(
    data,
    'fields',
    'ndvi',
    IDS.flatMap((id, n) => DATES.map((date, step) => [id, ndviOf(n, step), date])),
    { unit: '1' },
  );
  await observeRows(
    data,
    'fields',
    'soil-type',
    IDS.map((id, n) => [id, soilOf(n)]),
    { classes: true },
  );
  await observeRows(
    data,
    'fields',
    'zone',
    IDS.map((id, n) => [id, zoneOf(n)]),
    { classes: true, unit: 'days since sowing' },
  );
  /** For each place along the dimension `field`, which of `IDS` stands there. */
  const order = fields.toSorted((a, b) => a.fid - b.fid).map(({ id }) => IDS.indexOf(id));
  return { data, order };
}
