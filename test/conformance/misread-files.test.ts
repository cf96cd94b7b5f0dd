// Files that were once misread in silence, each with its right result.
import { describe, expect, it } from 'vitest';
import { summaryLines } from '../../src/cli/summary.js';
import { datumShiftAt } from '../../src/geo/accuracy.js';
import { tempFile } from '../support/files.js';
import { outside, python } from '../support/outside.js';
import { ingestFile } from '../support/product.js';

const read = (name: string, options = {}) => ingestFile(outside(`cases/files/${name}`), options);
const column = async (name: string, wanted: string, options = {}) =>
  (await read(name, options)).fields.map(({ id, properties }) => (wanted === 'id' ? id : properties[wanted]));
const summary = async (name: string) => summaryLines((await read(name)).report).join('\n');

it.each([
  ['ids.csv', 'id', ['12E3', '4.1', '4.10']],
  ['ids.csv', 'parcel', ['12E3', '4.1', '4.10']],
  ['schema.kml', 'code', ['12.1', '12.10']],
  ['schema.kml', 'block', ['1E5', '2E3']],
  ['thousands.csv', 'yield_kg', [1250, 12500, 750, 3100]],
  ['dates-1904.xlsx', 'sown', ['2024-03-04', '2024-11-05', '2024-01-23', '2024-06-07']],
  ['zeros.xlsx', 'crop_code', ['0115', '0230', '0045', '0115']],
  ['comment.kml', 'id', ['live']],
  ['selfclosed.kml', 'id', ['a', 'b']],
  ['folders.kmz', 'folder', ['Barley', 'Barley/Rented', 'Wheat', 'Wheat', undefined]],
  ['netlink.kmz', 'name', ['A', 'B']],
  ['czech.shp', 'CROP', ['Ječmen jarní', 'Kukuřice', 'Pšenice ozimá', 'Řepka ozimá']],
  ['hive', 'year', [2023, 2023, 2024, 2024]],
  ['hive', 'crop', ['011', '020', '011', '030']],
  ['infinity.parquet', 'id', ['1', '2', '3']],
  ['TASKDATA.XML', 'name', ['North']],
])('%s has the right %s', async (name, wanted, values) => {
  expect((await column(name, wanted)).toSorted()).toEqual(values.toSorted());
});

it.each([
  ['one-bad-cell.csv', /"area_ha" stays text, because "n\/a" \(line 2\) is not a number.*--null "n\/a"/],
  ['short4326.gml', /With --swap-axes they lie in Germany.*Lies in: the open sea/s],
  ['laea.gml', /With --swap-axes they lie in Germany.*Lies in: the open sea/s],
  ['czech.shp', /taken as windows-1250 \(usual in Czechia\), as in "[^"]*[Řřč]/],
  ['infinity.parquet', /has Infinity or NaN/],
  ['osgb.shp', /stated accuracy of 2 m/],
])('the summary of %s says what to look at', async (name, message) => {
  expect(await summary(name)).toMatch(message);
});

it.each([
  ['three-dimensions.gml', {}, [12_502]],
  ['curve.csv', { crs: 'EPSG:25832' }, [15_704, 502_533, 5003]],
  ['esri.json', {}, [10_006]],
  ['topo.json', {}, [15_283]],
])('%s has the right areas', async (name, options, areas) => {
  expect((await read(name, options)).fields.map(({ area }) => Math.round(area!))).toEqual(areas);
});

it("a mapping can name a geodatabase's OBJECTID", async () => {
  expect(await column('oid.gdb', 'id', { mapping: tempFile('columns: { id: objectid }', 'm.yaml') })).toEqual([
    '17',
    '42',
  ]);
});

describe('is refused with its cause:', () => {
  it.each([
    ['header-only.csv', /no rows below it/],
    ['comment.geojson', /line 1.*not (valid )?JSON/],
    ['one-page.geojson', /2,499 are missing.*--partial/],
    ['one-page-arcgis.geojson', /more follow.*--partial/],
  ])('%s', (name, message) => expect(read(name)).rejects.toThrow(message));

  it('nbsp.yaml', () =>
    expect(read('thousands.csv', { mapping: outside('cases/files/nbsp.yaml') })).rejects.toThrow(
      /line \d+.*no-break space/,
    ));
});

it('states the accuracy of a datum shift as pyproj does', async () => {
  const places = `27700:-1:52 28992:5:52 31287:14:48 27572:2:47 5514:15:50 31467:9:50 31468:12:52 3844:25:45 23030:-4:40
    3003:11:44 26714:-98:40 5070:-95:40 27200:175:-38 28355:146:-35 29193:-46:-20 25832:9:50 4301:139:36 24378:77:30`.split(
    /\s+/,
  );
  const ours = [];
  for (const [code, x, y] of places.map((place) => place.split(':')))
    ours.push((await datumShiftAt(`EPSG:${code}`, Number(x), Number(y)))?.accuracy);
  expect(ours).toEqual(await python('datum_shifts', ...places));
});
