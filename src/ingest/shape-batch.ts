import type { DatumShift } from '../geo/accuracy.js';
import type { Box, Ring } from '../geo/shape.js';
import type { StagedField } from '../store/staging.js';

export interface Placement {
  crs: string;
  swapAxes: boolean;
}

/** What some of a source's points say about its CRS. */
export interface Verdict {
  swapped: boolean;
  /** CRSs that would fit, if the points are taken for degrees and are none. */
  suggestions?: string[];
  /** The points in CRS84, as they will be read and with their axes the other way round. */
  placed?: [Ring, Ring];
  shift?: DatumShift | undefined;
}

/** The geometries of a batch, end to end. Flat arrays cross to another thread without being copied. */
export interface WkbBatch extends Placement {
  wkb: Uint8Array;
  ends: number[];
}

export interface ShapeBatch {
  blobs: Uint8Array;
  /** For each row: the start and end of its blob, its position, area, perimeter and box. */
  numbers: Float64Array;
  /** For each row: its cell and its boundary. */
  names: string[];
  repairs: Map<number, string>;
  rejections: Map<number, string>;
}

export const NUMBERS = 9;

export type Measured = Pick<StagedField, 'blob' | 'box' | 'position' | 'area' | 'perimeter' | 'cell' | 'boundary'>;

export function measuredAt({ blobs, numbers, names }: ShapeBatch, row: number): Measured {
  const at = row * NUMBERS;
  const polygon = !Number.isNaN(numbers[at + 3]);
  return {
    blob: blobs.subarray(numbers[at], numbers[at + 1]),
    position: numbers[at + 2]!,
    area: polygon ? numbers[at + 3]! : null,
    perimeter: polygon ? numbers[at + 4]! : null,
    box: [numbers[at + 5], numbers[at + 6], numbers[at + 7], numbers[at + 8]] as Box,
    cell: names[2 * row]!,
    boundary: names[2 * row + 1]!,
  };
}
