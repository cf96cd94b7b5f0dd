import { readFileSync, writeFileSync } from 'node:fs';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { DamageError } from '../../src/errors.js';
import { check, serve } from '../../src/index.js';
import { currentRelease, readCatalogue, releaseFile } from '../../src/store/catalogue.js';
import { feature, featureCollection, square } from '../support/files.js';
import { INTERNAL, mutatedBytes, runs } from '../support/mutations.js';
import { ingestContent, rawRequest } from '../support/product.js';

const PATHS = [
  '/doc/field/fields/f1.ttl',
  '/doc/field/fields/f2.html',
  '/doc/field/fields/f3.geojson',
  '/doc/collection/fields.html',
  '/doc/collection/fields.ttl',
  '/features/collections/fields/items?bbox=4,51,6,53',
  '/tiles/fields/4/8/5.mvt',
  '/tiles/fields/14/8419/5411.mvt',
  '/search?q=52.0005,5.0005',
  '/oai?verb=ListRecords&metadataPrefix=oai_dc',
];

it('a release that is cut or corrupt is named by check, and is served or called damaged', {
  timeout: 900_000,
}, async () => {
  const features = Array.from({ length: 8 }, (_, n) => feature(`f${n}`, { 'crop:code': `c${n % 2}`, n }, square(n)));
  const { data } = await ingestContent(featureCollection(features));
  const path = releaseFile(data, 'fields', currentRelease(readCatalogue(data).collections[0]!));
  const whole = readFileSync(path);
  const damaged = mutatedBytes(whole).filter((bytes) => !bytes.equals(whole));
  const property = fc.asyncProperty(damaged, async (bytes) => {
    writeFileSync(path, bytes);
    expect(check(data).ok).toBe(false);
    const logged: object[] = [];
    const log = { info() {}, warn() {}, error: (details) => logged.push(details) };
    const server = await serve({ data, port: 0, log, limits: { engine: 'none' } }).catch((error) => {
      if (!(error instanceof DamageError)) throw error;
    });
    if (!server) return;
    try {
      for (const target of PATHS) {
        const { status, body } = await rawRequest(server.url, target);
        expect(status, `${target} ${logged.map(({ err }) => err?.stack)}`).not.toBe(500);
        if (status !== 200) expect(String(body)).not.toMatch(INTERNAL);
      }
    } finally {
      await server.close();
    }
  });
  await fc.assert(property, { numRuns: runs(20), endOnFailure: true });
});
