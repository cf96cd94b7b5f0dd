import { VectorTile } from '@mapbox/vector-tile';
import { Validator } from '@seriousme/openapi-schema-validator';
import fc from 'fast-check';
import { PbfReader } from 'pbf';
import { beforeAll, describe, expect, it } from 'vitest';
import { loadGeos } from '../../src/geo/geos.js';
import { boxShape, meetsBox } from '../../src/geo/window.js';
import { box, feature, featureCollection, polygon, square } from '../support/files.js';
import { get, getJson, ingestContent, startServer } from '../support/product.js';

const COUNT = 6000;
const rows = Array.from({ length: COUNT }, (_, n) => ({
  'crop:code': n % 100 < 50 ? 'west' : 'east',
  'determination:datetime': n % 3 === 0 ? null : `202${n % 3}-06-01T12:00:00Z`,
  note: n % 7 === 0 ? 'a "b" ü' : 'a',
  rank: n % 11,
  seen: ['2025-03-01T08:00:00Z', '2025-03-01T09:00:00+01:00', '2025-03-01T09:00:00Z'][n % 3],
  wet: n % 2 === 0,
}));
let url: string;

beforeAll(async () => {
  const { data } = await ingestContent(featureCollection(rows.map((row, n) => feature(`${n}`, row, square(n)))));
  const fiji = featureCollection([feature('across', {}, polygon(box(179.9, -17, -179.9, -16.9)))]);
  await ingestContent(fiji, { data, collection: 'fiji' });
  ({ url } = await startServer(data, { limits: { engine: 'none' } }));
});

async function walk(query: string, slug = 'fields') {
  const ids: string[] = [];
  for (let next = `${url}features/collections/${slug}/items?${query}`; next; ) {
    const { features, links, numberReturned, numberMatched } = await getJson(next);
    ids.push(...features.map(({ id }) => id));
    next = links.find(({ rel }) => rel === 'next')?.href;
    expect([numberReturned, next ? ids.length : (numberMatched ?? ids.length)]).toEqual([features.length, ids.length]);
  }
  return ids.sort();
}

const idsWhere = (test) => rows.flatMap((row, n) => (test(row, n) ? `${n}` : [])).sort();

describe('/features', () => {
  it.each([
    ['limit=2500', () => true],
    ['limit=99999&crop:code=east', (row) => row['crop:code'] === 'east'],
    ['limit=40&rank=1&wet=true&note=a+%22b%22+%C3%BC', (row) => row.rank === 1 && row.wet && row.note !== 'a'],
    ['limit=9000&note=a', (row) => row.note === 'a'],
    ['rank=3&datetime=2021-06-01', (row, n) => row.rank === 3 && n % 3 !== 2],
    ['rank=3&datetime=2021-06-01T14:00:01%2B02:00/..', (row, n) => row.rank === 3 && n % 3 !== 1],
    ['rank=3&seen=2025-03-01T08:00:00.000Z', (row, n) => row.rank === 3 && n % 3 !== 2],
    ['note=a%00', () => false],
  ])('pages through exactly the fields of %s', async (query, test) => {
    expect(await walk(query)).toEqual(idsWhere(test));
  });

  it('a bbox of any size gives each field in it once', async () => {
    const sides = (most: number) => fc.tuple(fc.nat(most), fc.nat(most)).map((pair) => pair.sort((a, b) => a - b));
    await fc.assert(
      fc.asyncProperty(sides(99), sides(59), async ([left, right], [bottom, top]) => {
        const bbox = [
          5 + left / 500 + 0.0004,
          52 + bottom / 500 + 0.0004,
          5 + right / 500 + 0.0005,
          52 + top / 500 + 0.0005,
        ];
        const inside = (_, n) => n % 100 >= left && n % 100 <= right && n >= bottom * 100 && n < (top + 1) * 100;
        expect(await walk(`limit=777&bbox=${bbox}`)).toEqual(idsWhere(inside));
      }),
      {
        numRuns: 8,
        examples: [
          [
            [1, 98],
            [2, 57],
          ],
        ],
      },
    );
  });

  it('gives each link of a feature its type', async () => {
    const { links } = await getJson(`${url}features/collections/fields/items/1`);
    expect(links.map(({ rel }) => rel)).toContain('canonical');
    expect(links.filter(({ type }) => !type)).toEqual([]);
  });

  it('minds the antimeridian', async () => {
    expect([await walk('bbox=179.95,-18,-179.95,-16', 'fiji'), await walk('bbox=-10,-18,10,-16', 'fiji')]).toEqual([
      ['across'],
      [],
    ]);
  });

  it.each([
    'bbox=1,2,3',
    'bbox=0,10,1,5',
    'bbox=0,0,500,1',
    'limit=0',
    'limit=x',
    'datetime=soon',
    'datetime=2024-01-02/2024-01-01',
    'rank=high',
    'colour=red',
    'f=pdf',
  ])('refuses %s, and names the parameter', async (query) => {
    const response = await get(`${url}features/collections/fields/items?${query}`);
    expect([response.status, (await response.json()).description]).toEqual([
      400,
      expect.stringContaining(`"${query.split('=')[0]}"`),
    ]);
  });

  it('has a valid definition with the filters of each collection', async () => {
    const api = await getJson(`${url}features/api`);
    expect(await new Validator().validate(api)).toEqual({ valid: true });
    expect(api.paths['/collections/fields/items'].get.parameters.map(({ name }) => name)).toContain('rank');
  });
});

it('a shape meets a box exactly when GEOS says so', async () => {
  const { api } = await loadGeos();
  const shape = {
    dimension: 2 as const,
    multi: false,
    parts: [
      [
        [0, 0, 12, 2, 6, 12, 0, 0],
        [4, 3, 6, 8, 8, 3, 4, 3],
      ],
    ],
  };
  fc.assert(
    fc.property(fc.nat(12), fc.nat(12), fc.nat(5), fc.nat(5), (x, y, width, height) => {
      const window = [x, y, x + width + 0.5, y + height + 0.5] as const;
      const expected = api.using(api.fromShapes([shape]), (a) =>
        api.using(api.fromShapes([boxShape([...window])]), (b) => api.call('Intersects', a, b)),
      );
      expect(meetsBox(shape, [...window])).toBe(expected === 1);
    }),
    { numRuns: 500 },
  );
});

describe('tiles', () => {
  async function featuresAt(z: number, longitude: number, latitude: number) {
    const x = Math.floor(((longitude + 180) / 360) * 2 ** z);
    const y = Math.floor((0.5 - Math.asinh(Math.tan((latitude * Math.PI) / 180)) / (2 * Math.PI)) * 2 ** z);
    const { tiles } = await getJson(`${url}tiles/fields.json`);
    const response = await get(tiles[0].replace('{z}/{x}/{y}', `${z}/${x}/${y}`));
    const { layers } = new VectorTile(new PbfReader(await response.arrayBuffer()));
    return Object.values(layers).flatMap((layer) =>
      Array.from({ length: layer.length }, (_, i) => ({ layer: layer.name, ...layer.feature(i).toGeoJSON(x, y, z) })),
    );
  }

  it('show the fields from the zoom that TileJSON names, and a summary at each zoom below', async () => {
    const { vector_layers } = await getJson(`${url}tiles/fields.json`);
    expect(vector_layers[0].minzoom).toBeGreaterThan(8);
    for (let z = 0; z <= 16; z++) {
      const layers = new Set((await featuresAt(z, 5.0505, 52.0605)).map(({ layer }) => layer));
      expect([...layers]).toEqual(
        vector_layers.filter(({ minzoom, maxzoom }) => z >= minzoom && z <= maxzoom).map(({ id }) => id),
      );
    }
  });

  it('put each crop of the summary, and each field, where it lies', async () => {
    const summary = await featuresAt(8, 5.1, 52.06);
    const span = (crop: string) => {
      const longitudes = summary
        .find(({ properties }) => properties.crop === crop)
        .geometry.coordinates.flat(2)
        .map(([x]) => x);
      return [Math.min(...longitudes), Math.max(...longitudes)];
    };
    expect([span('west'), span('east')].flat()).toEqual([5, 5.1, 5.1, 5.2].map((x) => expect.closeTo(x, 1.6)));
    const field = (await featuresAt(14, 5.0505, 52.0605)).find(({ properties }) => properties.id === '3025');
    expect(field.geometry.coordinates[0]).toContainEqual([expect.closeTo(5.05, 4), expect.closeTo(52.06, 4)]);
  });

  it('are 204 where there is nothing, and 404 where there is no tile', async () => {
    const statuses = ['3/0/0', '14/0/0', '3/8/0', '17/0/0', '1/-1/0'].map(
      async (tile) => (await get(`${url}tiles/fields/${tile}.mvt`)).status,
    );
    expect(await Promise.all(statuses)).toEqual([204, 204, 404, 404, 404]);
  });
});
