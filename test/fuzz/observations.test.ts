import fc from 'fast-check';
import { beforeAll, expect, it, vi } from 'vitest';
import { observe } from '../../src/index.js';
import { squares, tempFile } from '../support/files.js';
import { mutatedBytes, mutatedFiles, mutatedText, orExplained, runs } from '../support/mutations.js';
import { ingestContent } from '../support/product.js';
import { ALL } from '../support/rasters.js';
import { tiffBytes } from '../support/tiff.js';
import { axis, zarrStore } from '../support/zarr.js';

vi.setConfig({ testTimeout: Math.max(120_000, runs(120_000)) });

let data: string;
let count = 0;

beforeAll(async () => {
  ({ data } = await ingestContent(squares(3), { collection: 'fields' }));
});

const observing = (source: string, options = {}) =>
  observe('fields', [source], { data, name: `series${count++}`, ...options });

/** Whole, the source gives values. Garbled, it does or says why not. */
async function fuzz<T>(whole: T, garbled: fc.Arbitrary<T>, write: (content: T) => string, options = {}) {
  expect((await observing(write(whole), options)).added).toBeGreaterThan(0);
  await fc.assert(
    fc.asyncProperty(garbled, (content) => orExplained(() => observing(write(content), options))),
    { numRuns: runs(25), endOnFailure: true },
  );
}

it('a garbled GeoTIFF is observed or explained', () => {
  const items = ['2025-05-01', '2025-06-01']
    .map((date, band) => `<Item name="DESCRIPTION" sample="${band}" role="description">${date}</Item>`)
    .concat('<Item name="SCALE" sample="0" role="scale">0.5</Item>')
    .join('');
  const bytes = tiffBytes({ width: 16, height: 16, bands: 2, deflate: true, nodata: '-1', items, value: () => 3 });
  return fuzz(bytes, mutatedBytes(bytes), (content) => tempFile(content, 'a.tif'), { stat: ALL });
});

it('so is a Zarr store, whichever of its files is garbled', () => {
  const store = zarrStore({
    rain: {
      dimensions: ['time', 'lat', 'lon'],
      shape: [2, 2, 2],
      stored: { '0.0.0': [1, 2, 3, 4, 5, 6, 7, 8] },
      attributes: { scale_factor: 0.5, valid_range: [0, 9], units: 'mm', grid_mapping: 'crs', coordinates: 'crs' },
    },
    crs: { dimensions: [], shape: [], stored: {}, attributes: { grid_mapping_name: 'latitude_longitude' } },
    time: axis('time', [0, 31], { units: 'days since 2025-05-01 00:00:00', calendar: 'noleap' }),
    lat: axis('lat', [52.5, 51.5], { units: 'degrees_north' }),
    lon: axis('lon', [4.5, 5.5], { units: 'degrees_east' }),
  });
  return fuzz(
    () => store,
    mutatedFiles(store),
    (garble) => garble(),
  );
});

it('so is a table', () => {
  const text = 'Yields\nid;date;yield\n0;13.08.2024;7,25\n1;Aug 2025;"1.250,5"\n2;2025-08-03T10:00:00+02:00;NA\n';
  const garbled = fc.oneof(mutatedText(fc.constant(text)), mutatedBytes(Buffer.from(text)));
  return fuzz<string | Buffer>(text, garbled, (content) => tempFile(content, 'a.csv'));
});
