/** The value of these bits in IEEE 754's binary16, for which Node 20 has no array. */
export function half(bits: number): number {
  const [sign, exponent, fraction] = [bits >> 15 ? -1 : 1, (bits >> 10) & 31, (bits & 1023) / 1024];
  if (exponent === 31) return fraction ? Number.NaN : sign * Infinity;
  return sign * (exponent ? 1 + fraction : 2 * fraction) * 2 ** (exponent - 15);
}

let table: Float32Array | undefined;

/** The value of each 16-bit float, by its bits. */
export function halves(): Float32Array {
  table ??= new Float32Array(2 ** 16).map((_, bits) => half(bits));
  return table;
}
