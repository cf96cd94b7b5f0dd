/** 26 bits an axis resolve 0.6 m, and both together still fit a JavaScript number. */
const SIDE = 2 ** 26;

/** A point's position along a Hilbert curve over the world. Sorting by it keeps neighbours together. */
export function hilbertIndex(longitude: number, latitude: number): number {
  let x = Math.min(SIDE - 1, Math.floor(((longitude + 180) / 360) * SIDE));
  let y = Math.min(SIDE - 1, Math.floor(((latitude + 90) / 180) * SIDE));
  let index = 0;
  for (let half = SIDE / 2; half > 0; half >>= 1) {
    const right = x & half ? 1 : 0;
    const up = y & half ? 1 : 0;
    index = index * 4 + ((3 * right) ^ up);
    if (up === 0) {
      const flip = right ? SIDE - 1 : 0;
      const oldX = x;
      x = y ^ flip;
      y = oldX ^ flip;
    }
  }
  return index;
}
