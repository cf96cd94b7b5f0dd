import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { openGeoParquet } from '../../src/read/parquet/geoparquet.js';
import { box, polygon, tempFile } from '../support/files.js';
import { geo, parquetFile, wkb } from '../support/parquet.js';
import { ingestFile } from '../support/product.js';

async function firstRow(path: string) {
  const source = await openGeoParquet(path);
  for await (const [row] of source.batches()) {
    source.close();
    return { ...row!, crs: source.crs, hex: Buffer.from(row!.geometry!).toString('hex') };
  }
}

describe('GeoParquet', () => {
  const plain = `SELECT ${wkb()} AS geometry`;

  it.each(['uncompressed', 'snappy', 'gzip', 'brotli', 'zstd', 'lz4_raw'])(
    'is read when compressed with %s',
    async (codec) => {
      const row = await firstRow(await parquetFile(plain, geo(), `, COMPRESSION ${codec}`, 'odd [name]*.bin'));
      expect(`unhex('${row!.hex}')`).toBe(wkb());
    },
  );

  it('is read in a native encoding, and with the geometry type of Parquet itself', async () => {
    const ring = box(1, 2, 3, 4);
    const native = `SELECT [[${ring.map(([x, y]) => `{x: ${x}::DOUBLE, y: ${y}::DOUBLE, z: 9::DOUBLE}`)}]] AS geometry`;
    const typed = `SELECT ST_GeomFromWKB(${wkb(polygon(ring))}) AS outline`;
    for (const path of [
      await parquetFile(native, geo({ encoding: 'polygon' })),
      await parquetFile(typed, {}, ", GEOPARQUET_VERSION 'NONE'"),
    ]) {
      expect(`unhex('${(await firstRow(path))!.hex}')`).toBe(wkb(polygon(ring)));
    }
  });

  it('keeps the type of every column, nested ones too', async () => {
    const { fields, info } = await ingestFile(
      await parquetFile(`${plain}, 7 AS id, 9007199254740993 AS big, 6.38::FLOAT AS float, 2::DOUBLE AS whole,
        'nan'::DOUBLE AS nan, 1.50::DECIMAL(5, 2) AS price, DATE '2024-02-01' AS day, '2024-02-01' AS words,
        TIMESTAMPTZ '2024-02-01 10:00:00.5+02' AS instant, TIMESTAMP '2024-02-01 10:00:00' AS clock, TIME '10:20:30' AS time,
        'ab'::BLOB AS bytes, true AS flag, NULL::INT AS nothing, {ph: 6.5::DOUBLE, layers: [1, NULL], tags: MAP {'k': 'v'}} AS soil`),
    );
    expect(fields[0]!.id).toBe('7');
    expect(info.columns.map(({ name, type }) => [name, type, fields[0]!.properties[name]])).toEqual([
      ['big', 'integer', 9007199254740993n],
      ['float', 'double', 6.38],
      ['whole', 'double', 2],
      ['nan', 'double', 'NaN'],
      ['price', 'decimal', '1.50'],
      ['day', 'date', '2024-02-01'],
      ['words', 'string', '2024-02-01'],
      ['instant', 'date-time', '2024-02-01T08:00:00.5Z'],
      ['clock', 'date-time', '2024-02-01T10:00:00'],
      ['time', 'time', '10:20:30'],
      ['bytes', 'binary', 'YWI='],
      ['flag', 'boolean', true],
      ['soil', 'json', { ph: 6.5, layers: [1, null], tags: { k: 'v' } }],
    ]);
  });

  it('asks for --crs when the file has none and its coordinates are not degrees', async () => {
    const path = await parquetFile(
      `SELECT ${wkb(polygon(box(500_000, 0, 500_100, 100)))} AS geometry`,
      geo({ crs: null }),
    );
    await expect(ingestFile(path)).rejects.toThrow(/has no CRS, and its coordinates are not degrees.*--crs/);
    const { fields } = await ingestFile(path, { crs: 'EPSG:32632' });
    expect(fields[0]!.shape.parts[0]![0]!.slice(0, 2)).toEqual([9, 0]);
  });

  it('says what is wrong with a file that is cut short or has no geometry', async () => {
    const cut = tempFile(readFileSync(await parquetFile(plain)).subarray(0, 200), 'cut.parquet');
    await expect(openGeoParquet(cut)).rejects.toThrow(/cut.parquet cannot be read as Parquet/);
    await expect(openGeoParquet(await parquetFile('SELECT 1 AS a, 2 AS b', {}))).rejects.toThrow(
      'no geometry column. Its columns are a, b',
    );
  });
});
