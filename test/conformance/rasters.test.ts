import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { ingest } from '../../src/index.js';
import { tempFile, tempFolder } from '../support/files.js';
import { mutatedBytes, orExplained, runs } from '../support/mutations.js';
import { outside, outsideFiles, python } from '../support/outside.js';
import { newData } from '../support/product.js';
import { ALL, observed } from '../support/rasters.js';

const [folder, data] = [tempFolder(), newData()];
const cases: any[] = await python(
  'rasters',
  folder,
  outside('data/sources/at/inspire_schlaege_2025-1_polygon.gpkg.zip'),
  outsideFiles('data/sources/be_vlg', /zip$/)[0]![1],
);
for (const collection of ['at', 'be']) await ingest([join(folder, `${collection}.gpkg`)], { data, collection });

describe('statistics of real boundaries agree with exactextract', () => {
  it.each(cases.map((one) => [one.name, one]))('for %s', async (_, { slug, files, options, tolerance, expected }) => {
    const paths = files.map((name: string) => join(folder, name));
    const { fields, notes } = await observed(data, paths, { slug, stat: options.classes ? [] : ALL, ...options });
    expect(Object.keys(fields).sort()).toEqual(Object.keys(expected).sort());
    expect(Object.keys(fields).length).toBeGreaterThan(5);
    const wrong = Object.entries(fields).flatMap(([id, [reading]]) =>
      Object.entries(reading!).flatMap(([name, value]) => {
        const right = expected[id][name];
        // A deviation of almost nothing is as exact as the values that it is of.
        const scale = Math.max(Math.abs(right), name === 'stdev' ? Math.abs(expected[id].max) : 0);
        return name === 'date' || Math.abs((value as number) - right) <= tolerance * scale
          ? []
          : { id, name, value, right };
      }),
    );
    expect(wrong).toEqual([]);
    expect(notes).not.toContain('WARNING');
  });
});

it.each(
  cases.filter(({ name }) => /LZW|ZSTD|PackBits|LERC|JPEG|BigTIFF|mask$|COG/.test(name)).map((one) => [one.name, one]),
)('a garbled file is observed or explained: %s', { timeout: runs(240_000) }, async (_, { slug, files, options }) => {
  const whole = readFileSync(join(folder, files[0]));
  // Most of a file is pixels, so its first bytes are also garbled by themselves.
  const head = mutatedBytes(whole.subarray(0, 1024)).map((start) => Buffer.concat([start, whole.subarray(1024)]));
  const property = fc.asyncProperty(fc.oneof(head, mutatedBytes(whole)), (bytes) =>
    orExplained(() => observed(data, [tempFile(bytes, 'garbled.tif')], { slug, ...options })),
  );
  await fc.assert(property, { numRuns: runs(2), endOnFailure: true });
});
