/** For the formats that can take long without writing much: `zarr` and `cog`. */
export interface WatchOptions {
  signal?: AbortSignal | undefined;
  onProgress?: ((progress: { label: string; done: number; total: number; unit: string }) => void) | undefined;
}

/** A function that reports so much more of a step as done, and throws once the export is to stop. */
export function stepOf(
  { signal, onProgress }: WatchOptions,
  label: string,
  total: number,
  unit: string,
): (more: number) => void {
  let done = 0;
  return (more) => {
    signal?.throwIfAborted();
    done += more;
    onProgress?.({ label, done, total, unit });
  };
}
