declare module 'lerc' {
  interface Decoded {
    pixels: (Uint8Array | Int16Array | Float32Array | Float64Array)[];
    mask: Uint8Array | null;
    dimCount: number;
  }
  const lerc: { decode(blob: ArrayBufferLike, options: { returnPixelInterleavedDims: boolean }): Decoded };
  export default lerc;
}
