import fc from 'fast-check';
import { beforeAll, describe, expect, it } from 'vitest';
import { ingest } from '../../src/index.js';
import { cubeData, IDS, ndviOf } from '../support/cube.js';
import { feature, featureCollection, square, squares, tempFile } from '../support/files.js';
import { observeRows } from '../support/observed.js';
import { ingestContent, rawRequest, startServer } from '../support/product.js';

let [url, order] = ['', [] as number[]];

beforeAll(async () => {
  const made = await cubeData();
  order = made.order;
  ({ url } = await startServer(made.data, { limits: { workers: 1 } }));
});

const ask = (target: string, base = url) => rawRequest(base, `/dap/${target}`);
const text = async (target: string, base = url) => (await ask(target, base)).body.toString();
const xdr = ({ body }) => body.subarray(body.indexOf('\nData:\n') + 7) as Buffer;

describe('the answers', () => {
  it('the DDS has the sizes that a constraint leaves, encoded or not', async () => {
    const wanted = 'Dataset {\n    String id[field = 1];\n    Float64 ndvi[field = 4][time = 3];\n} fields;\n';
    const constraint = 'ndvi[0:3:10],id[29]';
    for (const query of [
      constraint,
      `${constraint}&`,
      encodeURIComponent(constraint),
      encodeURI(encodeURI(constraint)),
    ])
      expect(await text(`fields.dds?${query}`)).toBe(wanted);
  });

  it.each([
    ['dds', 'dods_dds', 'text/plain; charset=utf-8'],
    ['das', 'dods_das', 'text/plain; charset=utf-8'],
    ['dods', 'dods_data', 'application/octet-stream'],
  ])('%s has the headers of DAP', async (ext, description, type) => {
    expect((await ask(`fields.${ext}`)).headers).toMatchObject({
      'content-description': description,
      'content-type': type,
      'xdods-server': 'dods/3.2',
    });
  });

  it('any hyperslab has the values that were observed', () => {
    const range = (size: number) =>
      fc
        .tuple(fc.nat(size - 1), fc.integer({ min: 1, max: size }), fc.nat(size - 1))
        .map(([a, stride, b]) => [Math.min(a, b), stride, Math.max(a, b)]);
    const places = ([first, stride, last]) =>
      Array.from({ length: last + 1 }, (_, i) => i).filter((i) => i >= first && (i - first) % stride === 0);
    return fc.assert(
      fc.asyncProperty(range(IDS.length), range(3), async (fields, times) => {
        const data = xdr(await ask(`fields.dods?ndvi[${fields.join(':')}][${times.join(':')}]`));
        const wanted = places(fields).flatMap((at) =>
          places(times).map((step) => ndviOf(order[at]!, step) ?? Number.NaN),
        );
        expect([data.readInt32BE(0), data.readInt32BE(4), data.length]).toEqual([
          wanted.length,
          wanted.length,
          8 + 8 * wanted.length,
        ]);
        expect(wanted.map((_, i) => data.readDoubleBE(8 + 8 * i))).toEqual(wanted);
      }),
    );
  });

  it("users' text stays text in ASCII, in the DAS and on the page", async () => {
    const at = order.indexOf(2);
    expect(await text(`fields.asc?id[${at}],ndvi[${at}]`)).toBe(
      'Dataset: fields\nid, "a \\"b\\", c\\\\"\nndvi[0], 0.02, NaN, 0.022\n',
    );
    expect(await text('fields.das')).toContain('String title "Made-up \\"fields\\"; {ä} <&> \\\\ ";');
    expect(await text('fields')).toContain('{ä} &lt;&amp;&gt;');
  });

  it('a single field without a crop has an empty one', async () => {
    expect(await text(`fields.ascii?crop[${order.indexOf(6)}]`)).toContain('crop, ""\n');
  });

  it('the version is at both of its addresses', async () => {
    for (const target of ['version', 'fields.ver'])
      expect(await text(target)).toMatch(/^Core version: DAP\/2\.0\.0\nServer version: /);
  });
});

describe('errors', () => {
  const ERROR = /^Error \{\n {4}code = 40[04];\n {4}message = "([^"\\]|\\.)*";\n\};\n$/s;

  it.each([
    ['nowhere.dds', 404, 'no collection'],
    ['fields.dmr.xml', 404, 'speaks DAP2'],
    ['fields.dods?rain', 400, 'There are id, lon, lat, area'],
    ['fields.dods?area[30]', 400, 'from 0 to 29'],
    ['fields.dods?ndvi[0][0:99999999999999999999]', 400, 'time go from 0 to 2'],
    ['fields.dds?area[0:0:3]', 400, 'stride of 0'],
    ['fields.dods?area[3:1]', 400, 'ends before'],
    ['fields.dods?area[-1]', 400, 'whole numbers'],
    ['fields.dods?area[0][0]', 400, 'only along field'],
    ['fields.dods?area[0],area[1]', 400, 'twice'],
    ['fields.ascii?id&area%3E5', 400, 'is a selection'],
    ['fields.dods?geogrid(ndvi,1)', 400, 'calls a function'],
  ])('%s is an Error object with the status %i', async (target, code, message) => {
    const { status, headers, body } = await ask(target);
    expect([status, headers['content-description']]).toEqual([code, 'dods_error']);
    expect(body.toString()).toMatch(ERROR);
    expect(body.toString()).toContain(message);
  });

  it('a garbled constraint gets data or an Error object', () => {
    const token = fc.constantFrom(
      ...'id ndvi time [ ] [ ] : : , & 0 1 29 30 1e3 - . % %5B %00 %0A %FF " \\ ( __proto__ ndvi[1] [0:2]'.split(' '),
    );
    return fc.assert(
      fc.asyncProperty(
        fc.array(token, { maxLength: 8 }),
        fc.constantFrom('dds', 'dods', 'ascii'),
        async (tokens, ext) => {
          const { status, body } = await ask(`fields.${ext}?${tokens.join('')}`);
          expect(body.toString()).toMatch(status === 200 ? /^Dataset/ : ERROR);
        },
      ),
      { numRuns: 300 },
    );
  });
});

it('series with different days each have their own time, and one that a release has emptied is left out', async () => {
  const { data } = await ingestContent(squares(2), { collection: 'fields' });
  const server = await startServer(data, { limits: { workers: 1 } });
  const declared = async () => (await text('fields.dds', server.url)).match(/\S+(?=\[field|\[\w*time)(?<!\])/g);
  expect(await declared()).toEqual(['id', 'lon', 'lat', 'area']);
  await observeRows(data, 'fields', 'rain', [['1', 5, '2025-01-01']]);
  await observeRows(data, 'fields', 'snow', [['2', 6, '1969-12-31']]);
  expect(await text('fields.dds', server.url)).toContain('snow[field = 2][snow_time = 1]');
  expect(await text('fields.ascii?snow_time', server.url)).toContain('snow_time, -1\n');
  await ingest([tempFile(featureCollection([feature('1'), feature('2', {}, square(50))]))], {
    data,
    collection: 'fields',
  });
  expect(await text('fields.dds', server.url)).toContain('rain[field = 2][time = 1]');
  expect(await text('fields.das', server.url)).toContain('has an observation of snow');
});

it('a large answer comes whole, and only such count for the rate limit', async () => {
  const { data, fields } = await ingestContent(squares(4100), { collection: 'fields' });
  const server = await startServer(data, { limits: { workers: 1 }, rateLimit: 1 });
  const ids = fields.toSorted((a, b) => a.fid - b.fid).map(({ id }) => `"${id}"`);
  expect(await text('fields.ascii', server.url)).toContain(`\nid, ${ids.join(', ')}\nlon`);
  const refused = await ask('fields.dods', server.url);
  expect([refused.status, refused.headers['content-description']]).toEqual([429, 'dods_error']);
  for (const target of ['dds', 'das', 'dods?area', 'dods?lon[4000:4099]'])
    expect((await ask(`fields.${target}`, server.url)).status).toBe(200);
});
