/** The kinds of pixel, with TIFF's SampleFormat for each. */
export const SAMPLES = {
  uint8: { array: Uint8Array, format: 1 },
  uint16: { array: Uint16Array, format: 1 },
  uint32: { array: Uint32Array, format: 1 },
  int32: { array: Int32Array, format: 2 },
  float32: { array: Float32Array, format: 3 },
  float64: { array: Float64Array, format: 3 },
};

export type Samples = InstanceType<(typeof SAMPLES)[keyof typeof SAMPLES]['array']>;

/** What a raster shows of the fields. */
export interface Theme {
  type: keyof typeof SAMPLES;
  nodata: number;
  /** The description of each. */
  bands: string[];
  unit?: string | undefined;
  /** What each value means, if they are classes with names. */
  legend?: Record<number, string> | undefined;
  /** Whose terms hold beside those of the fields. */
  license?: string | undefined;
  attribution?: string | undefined;
  /** Sets the values that fields have. From `firstBand` on, each band that fits has one for each of `numbers`, which rise. */
  fill(numbers: number[], values: Samples, firstBand: number): void;
}
