import { type GeosApi, loadGeosApi } from './geos-api.js';
import { type Box, joinShapes, type Shape } from './shape.js';

/** GEOS's operations on shapes. */
export interface Geos {
  api: GeosApi;
  /** Why the shape is invalid, or undefined if it is valid. */
  flaw(shape: Shape): string | undefined;
  /** The valid shape that covers the same ground, or undefined if nothing of its dimension is left. */
  repair(shape: Shape): Shape | undefined;
  clip(shape: Shape, box: Box): Shape | undefined;
  /** The planar buffer. A quarter circle has 32 edges, and so lies within 0.03% of its radius. */
  buffer(members: Shape[], radius: number): Shape | undefined;
  /** One of GEOS's operations on two geometries, such as "Difference". */
  overlay(operation: string, left: Shape[], right: Shape[]): Shape[];
  union(members: Shape[]): Shape[];
}

/** `GEOS_MAKE_VALID_STRUCTURE` keeps ground that two parts both cover; the default method would make it a hole. */
const MAKE_VALID_STRUCTURE = 1;

export async function loadGeos(): Promise<Geos> {
  const api = await loadGeosApi();
  const { call, using, fromShapes, toShapes } = api;
  const repairing = call('MakeValidParams_create');
  call('MakeValidParams_setMethod', repairing, MAKE_VALID_STRUCTURE);
  call('MakeValidParams_setKeepCollapsed', repairing, 0);

  /** The structure method can leave a ring that runs along itself invalid. The default method then finishes the job. */
  function repaired(geometry: number): Shape[] {
    return using(call('MakeValidWithParams', geometry, repairing), (first) =>
      call('isValid', first) === 1 ? toShapes(first) : using(call('MakeValid', first), toShapes),
    );
  }

  const flawOf = (geometry: number): string | undefined =>
    call('isValid', geometry) === 1 ? undefined : api.text('isValidReason', geometry).replace(/\[.*/, '').toLowerCase();

  return {
    api,
    flaw: (shape) => using(fromShapes([shape]), flawOf),
    repair: (shape) => joinShapes(using(fromShapes([shape]), repaired)),
    clip: (shape, box) =>
      using(fromShapes([shape]), (geometry) =>
        using(call('Geom_createRectangle', ...box), (window) =>
          joinShapes(using(call('Intersection', geometry, window), toShapes)),
        ),
      ),
    buffer: (members, radius) =>
      using(fromShapes(members), (geometry) => joinShapes(using(call('Buffer', geometry, radius, 32), toShapes))),
    overlay: (operation, left, right) =>
      using(fromShapes(left), (a) => using(fromShapes(right), (b) => using(call(operation, a, b), toShapes))),
    union: (members) => using(fromShapes(members), (geometry) => using(call('UnaryUnion', geometry), toShapes)),
  };
}
