import { box, feature, featureCollection, polygon, square } from './files.js';
import { ingestContent } from './product.js';

const both = { category: ['operational'], season: 2024, 'determination:method': 'surveyed' };

/** A data folder with the made-up collections "a" and "b", which have every type of value and of shape. */
export async function variedData() {
  const a = featureCollection(
    [
      feature('twice', {
        'metrics:area': 7643.123456,
        big: '<big>',
        text: '=1+1',
        Text: 'a,"b"\nü',
        day: '2024-02-01',
        mixed: 1,
        'hcat:code': 3301010101,
      }),
      feature(
        'twice',
        {
          'metrics:area': 7643.5,
          nested: { list: [1, null, '<big>'] },
          time: '2024-02-01T10:00:00.123456Z',
          mixed: 'one',
          ratio: -0.5,
        },
        square(1),
      ),
      feature(
        undefined,
        { local: '2024-02-01T10:00:00', zoned: '2024-02-01T10:00:00+01:00', geometry: 'mine', yes: true, ratio: 2 },
        polygon(box(6, 52, 6.01, 52.01), box(6.002, 52.002, 6.004, 52.004)),
      ),
      feature(
        'across',
        { 'determination:datetime': '1960-06-01T12:00:00.5Z', yes: false },
        polygon(box(179.999, -17, -179.999, -16.999)),
      ),
      feature('point', {}, { type: 'Point', coordinates: [5, 50] }),
      feature(
        'lines',
        {},
        {
          type: 'MultiLineString',
          coordinates: [
            [
              [5, 50],
              [5.01, 50],
            ],
            [
              [5, 51],
              [5, 51.001],
            ],
          ],
        },
      ),
    ],
    { ...both, title: 'A', license: 'CC-BY-4.0', provider: 'One <https://example.org/>', attribution: 'Made up' },
  );
  const b = featureCollection(
    Array.from({ length: 600 }, (_, n) =>
      feature(`${n}`, { 'crop:code': `0${n % 3}`, flik: `DETHLIAL51254${String(n).padStart(3, '0')}` }, square(n)),
    ),
    {
      ...both,
      title: 'B',
      license: 'CC0-1.0',
      providers: ['Two', 'Three'],
      attribution: 'Made up',
      'crop:code_list': 'https://example.org/crops',
      'admin:country_code': 'DE',
    },
  );
  const { data } = await ingestContent(JSON.stringify(a).replaceAll('"<big>"', '9007199254740993'), {
    collection: 'a',
  });
  await ingestContent(b, { data, collection: 'b' });
  return data;
}
