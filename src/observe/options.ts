import type { RasterOptions } from '../read/raster/raster.js';

export interface ObserveProgress {
  label: string;
  done: number;
  /** 0 if it is not known. */
  total: number;
  unit: 'fields' | 'rows' | 'files' | 'kB';
}

export interface ObserveOptions extends RasterOptions {
  /** The data folder. */
  data: string;
  /** The series. Observing under a name again adds to it. */
  name: string;
  /** The date of sources that tell none. Of a source with several dates, the one to read. */
  time?: string | undefined;
  /** Of mean, min, max, stdev and sum. By default those that the series has, or the mean. */
  stat?: string[] | undefined;
  /** The values are codes of classes, and a field gets the one that covers most of it. */
  classes?: boolean | undefined;
  /** A table's columns: the one with the fields' ids, that with the values, and that with the dates. */
  key?: string | undefined;
  value?: string | undefined;
  timeColumn?: string | undefined;
  /** The mark before a table's decimals, where its numbers leave doubt. */
  decimal?: string | undefined;
  /** A CSV file to write, with every row of a table whose key names no field. */
  unmatched?: string | undefined;
  /** Whether a table's keys are the source's ids, or those in the fields' URIs. */
  ids?: 'source' | 'uri' | undefined;
  unit?: string | undefined;
  title?: string | undefined;
  license?: string | undefined;
  attribution?: string | undefined;
  onProgress?: ((progress: ObserveProgress) => void) | undefined;
}
