import fc from 'fast-check';
import { feature } from 'topojson-client';
import { describe, expect, it } from 'vitest';
import { writeGeoJson } from '../../src/geo/geojson.js';
import { readWkb } from '../../src/geo/wkb.js';
import { topoJsonLayers } from '../../src/read/json/topojson.js';
import { square, tempFile } from '../support/files.js';
import { ingestContent } from '../support/product.js';

const collection = (...geometries: object[]) => ({ type: 'GeometryCollection', geometries });
const arcs = [0, 1].map((n) => square(n).coordinates[0]);
const polygon = (arc: number, members = {}) => ({ type: 'Polygon', arcs: [[arc]], ...members });

describe('TopoJSON', () => {
  it("gives the coordinates that the format's own client does, quantized or not, wherever the arcs stand", async () => {
    const point = fc.tuple(fc.integer({ min: -999, max: 999 }), fc.integer({ min: -999, max: 999 }));
    const someArcs = fc.array(fc.array(point, { minLength: 4, maxLength: 7 }), { minLength: 3, maxLength: 3 });
    const some = (item) => fc.array(item, { minLength: 1, maxLength: 3 });
    const transform = fc.constantFrom(undefined, { scale: [0.001, 0.002], translate: [5, 52] });
    await fc.assert(
      fc.asyncProperty(
        someArcs,
        some(some(some(fc.integer({ min: -3, max: 2 })))),
        transform,
        fc.boolean(),
        async (arcs, parts, transform, first) => {
          // Arcs that follow each other meet, so all start and end at one place.
          const loops = arcs.map((arc) => [
            [0, 0],
            ...arc,
            transform ? [0, 1].map((i) => -arc.reduce((sum, at) => sum + at[i]!, 0)) : [0, 0],
          ]);
          const objects = { fields: collection({ type: 'MultiPolygon', arcs: parts }) };
          const topology: any = first ? { arcs: loops, objects, transform } : { transform, objects, arcs: loops };
          const path = tempFile(JSON.stringify(topology, null, Number(first)));
          const rows: any[] = [];
          for await (const batch of (await (await topoJsonLayers({ path, label: path }, {}))[0]!.open()).batches())
            rows.push(...batch);
          expect(writeGeoJson(readWkb(rows[0].geometry)[0]!)).toEqual(
            (feature(topology, topology.objects.fields) as any).features[0].geometry,
          );
        },
      ),
      { numRuns: 40 },
    );
  });

  it('keeps ids and properties, and takes the one object with polygons', async () => {
    const objects = {
      gates: collection({ type: 'Point', coordinates: [5, 52] }),
      fields: collection(
        polygon(0, { id: '007', properties: { arcs: [[1]], geometries: [] } }),
        polygon(-2, { id: 8 }),
        polygon(5),
        { type: null },
      ),
    };
    const { fields, report } = await ingestContent({ type: 'Topology', objects, arcs });
    expect(fields.map(({ id, properties }) => [id, properties])).toEqual([
      ['007', { arcs: [[1]], geometries: [] }],
      ['8', {}],
    ]);
    expect(report.rejected).toBe(2);
    expect(report.rejections[0]!.message).toBe('the geometry has the arc 5, which the file lacks');
  });

  it('lists several objects as layers, of which one may be a single geometry', async () => {
    const topology = {
      type: 'Topology',
      arcs,
      objects: { all: collection(polygon(0), polygon(1)), one: polygon(1, { id: 'x' }) },
    };
    await expect(ingestContent(topology)).rejects.toThrow(/--layer:\n {2}all \(2 rows.*\n {2}one \(1 row/);
    expect((await ingestContent(topology, { layer: 'one' })).fields.map(({ id }) => id)).toEqual(['x']);
  });

  it('names an arc that is broken', async () => {
    await expect(
      ingestContent({ type: 'Topology', arcs: [arcs[0], [[1]]], objects: { a: polygon(0) } }),
    ).rejects.toThrow('arc 1: the geometry has [1] where a pair of numbers belongs');
  });
});
