import { expect, it, vi } from 'vitest';
import { createIris } from '../../src/rdf/iris.js';
import { AS_WKT, SpatialIndex } from '../../src/sparql/spatial/index.js';
import { DataFolder } from '../../src/store/folder.js';
import { later, squares } from '../support/files.js';
import { ingestContent } from '../support/product.js';

it('a search gives all of many candidates, and refuses too many before it reads them', async () => {
  const folder = new DataFolder((await ingestContent(squares(20_001))).data);
  later(() => folder.close());
  const collection = folder.collections.get('fields')!;
  const search = (copies: number) =>
    new SpatialIndex(
      createIris('http://example.org/'),
      new Map(Array.from({ length: copies }, (_, i) => [`c${i}`, { ...collection }])),
      [],
    ).search([-180, -90, 180, 90], [AS_WKT]);
  expect(search(2)).toHaveLength(40_002);
  const reads = vi.spyOn(collection.release, 'boxesIn');
  expect(() => search(100)).toThrow('More than 2,000,000 geometries');
  expect(reads).toHaveBeenCalledTimes(1);
});
