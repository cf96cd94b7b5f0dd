import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { InputError } from '../../src/errors.js';
import { dateOf } from '../../src/fields/days.js';
import { dayInName } from '../../src/read/raster/dates.js';
import { openGeoTiff } from '../../src/read/raster/geotiff/geotiff.js';
import { tempFile, tempFolder } from '../support/files.js';
import { tiffFile } from '../support/rasters.js';
import { type TiffOptions, tiffBytes } from '../support/tiff.js';

const scratch = tempFolder();
const SMALL: TiffOptions = { width: 40, height: 40, value: (x, y) => x + y, tile: 16, deflate: true };

async function chunkOf(path: string, options = {}, column = 0, row = 0) {
  const raster = await openGeoTiff(path, { scratch, ...options });
  try {
    return { raster, pixels: (await raster.read(column, row, 0))![0]! };
  } finally {
    raster.close();
  }
}

describe('a GeoTIFF', () => {
  it.each([
    ['-9999.9', -9999.9],
    ['-3.40282e+38', -3.4028234663852886e38],
    ['-1.7976931348623157e+308', -3.4028234663852886e38],
    ['nan', NaN],
  ])('has no data where a float is the nearest to its nodata text %s', async (nodata, stored) => {
    const { pixels } = await chunkOf(tiffFile({ width: 2, height: 1, nodata, value: (x) => (x ? 1 : stored) }));
    expect([...pixels]).toEqual([NaN, 1]);
  });

  it('applies its scale and offset after its nodata and --null', async () => {
    const items =
      '<Item name="SCALE" sample="0" role="scale">0.5</Item><Item name="OFFSET" sample="0" role="offset">-1</Item>';
    const file = tiffFile({ width: 4, height: 1, type: Int16Array, nodata: '0', items, value: (x) => x });
    expect([...(await chunkOf(file, { nulls: ['1'] })).pixels]).toEqual([NaN, NaN, 0, 0.5]);
  });

  it('is read in small chunks although it is one huge strip', async () => {
    const file = tiffFile({ width: 2100, height: 2100, type: Int16Array, deflate: true, value: (_, y) => y });
    const { raster, pixels } = await chunkOf(file, {}, 0, 7);
    expect(pixels.length).toBeLessThan(300_000);
    expect(pixels.at(-1)).toBe(8 * raster.chunk.height - 1);
  });

  it('is refused if it is cut anywhere', async () => {
    const bytes = tiffBytes(SMALL);
    for (const length of [4, 9, 100, 300, bytes.length - 1])
      await expect(chunkOf(tempFile(bytes.subarray(0, length), 'cut.tif'))).rejects.toThrow(
        /cut\.tif is cut short: it has/,
      );
  });

  it.each([5, 8, 7, 34887, 50000])('says that a tile is not valid for the compression %i', async (compression) => {
    const file = tiffFile({
      ...SMALL,
      type: Uint8Array,
      deflate: false,
      value: () => 255,
      tags: { 259: [compression] },
    });
    await expect(chunkOf(file)).rejects.toThrow(/is damaged: the tile at byte [\d,]+ cannot be unpacked/);
  });

  it.each([
    [{ 259: [50001] }, /compressed with WebP.*gdal_translate/],
    [{ 339: [6] }, /complex numbers.*gdal_translate/],
  ])('says how to convert what is not read', async (tags, message) => {
    await expect(chunkOf(tiffFile({ ...SMALL, tags }))).rejects.toThrow(message);
  });

  it('is read, or refused as bad input, whichever of its bytes are wrong', async () => {
    const bytes = tiffBytes({ ...SMALL, nodata: '-1', items: '<Item name="a">b</Item>' });
    const change = fc.tuple(fc.nat(500), fc.nat(255));
    await fc.assert(
      fc.asyncProperty(fc.array(change, { minLength: 1, maxLength: 3 }), async (changes) => {
        const garbled = Buffer.from(bytes);
        for (const [at, byte] of changes) garbled[at] = byte;
        await chunkOf(tempFile(garbled, 'a.tif'), { crs: 'EPSG:4326' }).catch((error) =>
          expect(error).toBeInstanceOf(InputError),
        );
      }),
      { numRuns: 300 },
    );
  });
});

it.each([
  ['ndvi-2025-05-03.tif', '2025-05-03'],
  ['chirps-v2.0.2025.05.03.tif', '2025-05-03'],
  ['S2B_MSIL2A_20250503T103629_N0511_R008_T32ULC_20250504T131234.tif', '2025-05-03'],
  ['LC09_L2SP_196024_20250503_20250510_02_T1_SR_B4.TIF', '2025-05-03'],
  ['LC81960242025123LGN00_B4.TIF', '2025-05-03'],
  ['MOD13Q1.A2025123.h18v03.061.2025140120000.tif', '2025-05-03'],
  ['MOD13Q1.061__250m_16_days_NDVI_doy2025123_aid0001.tif', '2025-05-03'],
  ['HLS.S30.T32ULC.2025123T103629.v2.0.B04.tif', '2025-05-03'],
  ['c_gls_NDVI300_202505030000_GLOBE.tif', '2025-05-03'],
  ['rain_2025-05.tif', '2025-05-01'],
  ['ndvi_2025_05_10m.tif', '2025-05-01'],
  ['rain_202505.tif', '2025-05-01'],
  ['ortho_15-03-2024.tif', '2024-03-15'],
  ['ortho_03_15_2024.tif', '2024-03-15'],
  ['ortho_05-05-2024.tif', '2024-05-05'],
  ['ortho_15Mar2024.tif', '2024-03-15'],
  ['ortho 5 September 2024.tif', '2024-09-05'],
  ['ndvi_2024-3-5.tif', '2024-03-05'],
  ['WAPOR-3.L2-AETI-D.2024-03-D2.tif', '2024-03-11'],
  ['ndvi_15052025.tif', '2025-05-15'],
  ['June 2025', '2025-06-01'],
  ['dtm_x200500_y201010.tif', undefined],
  ['marsh_2020.tif', undefined],
  ['tile_12_north_2024.tif', undefined],
  ['ESA_WorldCover_10m_2021_v200_N51E006_Map.tif', undefined],
  ['crops_2021_10m.tif', undefined],
  ['dgm1_32_356_5644_1_nw.tif', undefined],
  ['ndvi-2025-02-30.tif', undefined],
  ['ndvi-03-05-2025.tif', undefined],
])('finds in the name %s the date %s', (name, date) => {
  const day = dayInName(name);
  expect(day === undefined ? day : dateOf(day)).toBe(date);
});
