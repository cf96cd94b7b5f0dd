import { RowError } from '../errors.js';
import type { Shape } from './shape.js';
import { MAX_GEOMETRY_NESTING, readWkb, wkbSize, writeWkbMembers, writeWkbTo } from './wkb.js';

/** The C functions that geos-wasm exports beside its wrappers, which cost more than a validity check does. */
type NativeFunctions = Record<`_GEOS${string}`, (...args: number[]) => number>;

interface GeosModule extends NativeFunctions {
  HEAPU8: Uint8Array;
  HEAPU32: Uint32Array;
  HEAPF64: Float64Array;
  _malloc(bytes: number): number;
  _free(pointer: number): void;
  UTF8ToString(pointer: number): string;
}

/** GEOS's C API. A geometry is a pointer, which its owner must destroy. */
export interface GeosApi {
  /** Calls `GEOS<name>_r`. */
  call(name: string, a?: number, b?: number, c?: number, d?: number): number;
  /** Calls a function that gives a string. */
  text(name: string, a: number, b?: number): string;
  /** Calls a function that writes a number to its last argument. */
  number(name: string, ...geometries: number[]): number;
  boundingCircle(geometry: number): { centre: Shape[]; radius: number };
  /** Throws RowError with GEOS's own message if a call gave no geometry. */
  checked(geometry: number): number;
  /** Destroys the geometry after `use`. */
  using<T>(geometry: number, use: (geometry: number) => T): T;
  fromShapes(members: Shape[]): number;
  fromWkt(wkt: string): number;
  /** `heights` is given every Z value. */
  toShapes(geometry: number, heights?: number[]): Shape[];
}

let loading: Promise<GeosApi> | undefined;

/** Loads GEOS, once for each thread. */
export function loadGeosApi(): Promise<GeosApi> {
  loading ??= load();
  return loading;
}

async function load(): Promise<GeosApi> {
  const { default: init } = await import('geos-wasm');
  let lastError = '';
  const errorHandler = (message: string): void => {
    lastError = message.replace(/^\w+Exception: /, '').trim();
  };
  const loaded = await init({ errorHandler, noticeHandler: () => {} });
  const { Module: wasm, _ctx: context } = loaded as unknown as { Module: GeosModule; _ctx: number };
  const symbols: Record<string, keyof NativeFunctions> = {};
  const call: GeosApi['call'] = (name, a = 0, b = 0, c = 0, d = 0) => {
    symbols[name] ??= `_GEOS${name}_r`;
    return wasm[symbols[name]]!(context, a, b, c, d);
  };
  const wkbReader = call('WKBReader_create');
  const wkbWriter = call('WKBWriter_create');
  const wktReader = call('WKTReader_create');

  function checked(geometry: number): number {
    if (geometry === 0) throw new RowError(`the geometry cannot be processed: ${lastError}`);
    return geometry;
  }

  function withMemory<T>(size: number, use: (pointer: number) => T): T {
    const pointer = wasm._malloc(size);
    try {
      return use(pointer);
    } finally {
      wasm._free(pointer);
    }
  }

  function withBytes(bytes: Uint8Array, read: (pointer: number) => number): number {
    return withMemory(bytes.length, (pointer) => {
      wasm.HEAPU8.set(bytes, pointer);
      return read(pointer);
    });
  }

  const api: GeosApi = {
    call,
    checked,
    number: (name, ...geometries) =>
      withMemory(8, (result) => {
        checked(call(name, ...geometries, result));
        return wasm.HEAPF64[result / 8]!;
      }),
    boundingCircle: (geometry) =>
      withMemory(16, (results) =>
        api.using(call('MinimumBoundingCircle', geometry, results, results + 8), () => ({
          radius: wasm.HEAPF64[results / 8]!,
          centre: api.using(wasm.HEAPU32[results / 4 + 2]!, api.toShapes),
        })),
      ),
    text(name, a, b) {
      const pointer = checked(call(name, a, b));
      const text = wasm.UTF8ToString(pointer);
      wasm._free(pointer);
      return text;
    },
    using(geometry, use) {
      checked(geometry);
      try {
        return use(geometry);
      } finally {
        call('Geom_destroy', geometry);
      }
    },
    fromShapes(members) {
      const [only] = members;
      if (members.length !== 1 || !only?.parts.length) {
        const bytes = writeWkbMembers(members);
        return checked(withBytes(bytes, (pointer) => call('WKBReader_read', wkbReader, pointer, bytes.length)));
      }
      const size = wkbSize(only);
      return withMemory(size, (pointer) => {
        writeWkbTo(only, new DataView(wasm.HEAPU8.buffer), pointer);
        return checked(call('WKBReader_read', wkbReader, pointer, size));
      });
    },
    fromWkt(wkt) {
      let depth = 0;
      for (const [bracket] of /collection/i.test(wkt) ? wkt.matchAll(/[()]/g) : []) {
        depth += bracket === '(' ? 1 : -1;
        if (depth > MAX_GEOMETRY_NESTING) throw new RowError('the geometry nests too deep');
      }
      const geometry = withBytes(Buffer.from(`${wkt}\0`), (pointer) => call('WKTReader_read', wktReader, pointer));
      if (geometry === 0) throw new RowError(`the WKT is broken: ${lastError}`);
      return geometry;
    },
    toShapes: (geometry, heights) =>
      withMemory(4, (size) => {
        const pointer = checked(call('WKBWriter_write', wkbWriter, geometry, size));
        try {
          return readWkb(wasm.HEAPU8.subarray(pointer, pointer + wasm.HEAPU32[size / 4]!), heights);
        } finally {
          wasm._free(pointer);
        }
      }),
  };
  return api;
}
