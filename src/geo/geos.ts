import { RowError } from '../errors.js';
import { type Box, joinShapes, type Shape } from './shape.js';
import { readWkb, wkbSize, writeWkbTo } from './wkb.js';

/** The C functions that geos-wasm exports beside its wrappers, which cost more than a validity check does. */
type NativeFunctions = Record<`_GEOS${string}`, (...args: number[]) => number>;

interface GeosModule extends NativeFunctions {
  HEAPU8: Uint8Array;
  HEAPU32: Uint32Array;
  _malloc(bytes: number): number;
  _free(pointer: number): void;
  UTF8ToString(pointer: number): string;
}

export interface Geos {
  /** Why the shape is invalid, or undefined if it is valid. */
  flaw(shape: Shape): string | undefined;
  /** The valid shape that covers the same ground, or undefined if nothing of its dimension is left. */
  repair(shape: Shape): Shape | undefined;
  clip(shape: Shape, box: Box): Shape | undefined;
}

/** `GEOS_MAKE_VALID_STRUCTURE` keeps ground that two parts both cover; the default method would make it a hole. */
const MAKE_VALID_STRUCTURE = 1;

export async function loadGeos(): Promise<Geos> {
  const { default: init } = await import('geos-wasm');
  let lastError = '';
  const errorHandler = (message: string): void => {
    lastError = message;
  };
  const loaded = await init({ errorHandler, noticeHandler: () => {} });
  const { Module: wasm, _ctx: context } = loaded as unknown as { Module: GeosModule; _ctx: number };
  const call = (name: string, a = 0, b = 0, c = 0, d = 0): number => wasm[`_GEOS${name}_r`]!(context, a, b, c, d);
  const reader = call('WKBReader_create');
  const writer = call('WKBWriter_create');
  const repairing = call('MakeValidParams_create');
  call('MakeValidParams_setMethod', repairing, MAKE_VALID_STRUCTURE);
  call('MakeValidParams_setKeepCollapsed', repairing, 0);

  function using<T>(geometry: number, use: (geometry: number) => T): T {
    if (geometry === 0) throw new RowError(`the geometry cannot be processed: ${lastError}`);
    try {
      return use(geometry);
    } finally {
      call('Geom_destroy', geometry);
    }
  }

  function toGeos(shape: Shape): number {
    const size = wkbSize(shape);
    const pointer = wasm._malloc(size);
    writeWkbTo(shape, new DataView(wasm.HEAPU8.buffer), pointer);
    const geometry = call('WKBReader_read', reader, pointer, size);
    wasm._free(pointer);
    return geometry;
  }

  function fromGeos(geometry: number): Shape | undefined {
    const size = wasm._malloc(4);
    const pointer = call('WKBWriter_write', writer, geometry, size);
    const members = readWkb(wasm.HEAPU8.subarray(pointer, pointer + wasm.HEAPU32[size / 4]!));
    wasm._free(pointer);
    wasm._free(size);
    return joinShapes(members);
  }

  function flawOf(geometry: number): string | undefined {
    if (call('isValid', geometry) === 1) return undefined;
    const pointer = call('isValidReason', geometry);
    const reason = wasm.UTF8ToString(pointer);
    wasm._free(pointer);
    return reason.replace(/\[.*/, '').toLowerCase();
  }

  /** The structure method can leave a ring that runs along itself invalid. The default method then finishes the job. */
  function repaired(geometry: number): Shape | undefined {
    return using(call('MakeValidWithParams', geometry, repairing), (first) =>
      call('isValid', first) === 1 ? fromGeos(first) : using(call('MakeValid', first), fromGeos),
    );
  }

  return {
    flaw: (shape) => using(toGeos(shape), flawOf),
    repair: (shape) => using(toGeos(shape), repaired),
    clip: (shape, box) =>
      using(toGeos(shape), (g) =>
        using(call('Geom_createRectangle', ...box), (window) => using(call('Intersection', g, window), fromGeos)),
      ),
  };
}
