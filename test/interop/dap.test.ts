import { beforeAll, describe, expect, it } from 'vitest';
import { cropOf, cubeData, DATES, IDS, ndviOf, soilOf, TITLE, zoneOf } from '../support/cube.js';
import { python } from '../support/outside.js';
import { exported, output, startServer } from '../support/product.js';

let [read, order, url, store] = [{}, [] as number[], '', ''];

beforeAll(async () => {
  const made = await cubeData();
  order = made.order;
  ({ url } = await startServer(made.data, { limits: { workers: 1 } }));
  store = await exported(made.data, ['fields'], 'cube.zarr', { base: url });
  read = await python('cube', `${url}dap/fields`, store);
});

describe.each(['netcdf4', 'pydap', 'zarr'])('xarray with %s', (engine) => {
  const text = (value: string | null) =>
    engine === 'pydap' && value && /[^ -~]/.test(value) ? encodeURIComponent(value) : value;

  function expected(fields: number[], steps: number[] | number) {
    const along = (value: (step: number) => unknown) => (Array.isArray(steps) ? steps.map(value) : value(steps));
    return {
      id: fields.map((n) => text(IDS[n]!)),
      lon: fields.map((n) => expect.closeTo(5.0005 + n / 500, 8)),
      lat: fields.map(() => expect.closeTo(52.0005, 8)),
      area: fields.map(() => expect.closeTo(7642, -1)),
      crop: fields.map((n) => text(cropOf(n))),
      time: along((step) => DATES[step]),
      ndvi: fields.map((n) => along((step) => ndviOf(n, step))),
      ndvi_coverage: fields.map((n) => along((step) => (ndviOf(n, step) === null ? null : 1))),
      'soil-type': fields.map((n) => text(soilOf(n))),
      zone: fields.map(zoneOf),
    };
  }

  it('reads every value, and decodes the times', () => {
    expect(read[engine].whole).toMatchObject(expected(order, [0, 1, 2]));
  });

  it('reads subsets', () => {
    expect(read[engine].subset).toMatchObject(
      expected(
        [2, 5, 8, 11, 14, 17].map((at) => order[at]!),
        [1, 2],
      ),
    );
    expect(read[engine].picked).toMatchObject(
      expected(
        [7, 1, 29].map((at) => order[at]!),
        2,
      ),
    );
  });

  it('finds the dimensions, the coordinates, the terms of use and the way to the URIs', () => {
    const { dimensions, coordinates, attributes, units } = read[engine];
    expect(dimensions).toMatchObject({ id: ['field'], ndvi: ['field', 'time'], 'soil-type': ['field'] });
    expect(coordinates).toEqual(['id', 'lat', 'lon', 'time']);
    expect(units).toMatchObject({ area: 'm2', ndvi: '1' });
    expect(attributes).toMatchObject({
      license: 'CC-BY-4.0',
      attribution: '© Nobody',
      field_uri_template: `${url}id/field/fields/{id}`,
    });
    // pydap leaves DAP's escapes in.
    expect((engine === 'pydap' ? attributes.title.replace(/\\(.)/g, '$1') : attributes.title).trim()).toBe(TITLE);
  });
});

it("GDAL reads the Zarr export's ids", async () => {
  const { values } = JSON.parse(await output('gdalmdiminfo', ['-detailed', '-array', 'id', store]));
  expect(values).toEqual(order.map((n) => IDS[n]));
});
