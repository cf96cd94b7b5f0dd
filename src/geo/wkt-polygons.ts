import type { Part, Ring, Shape } from './shape.js';

const START = /^(MULTI)?POLYGON ?Z? ?\(/;
const [SPACE, OPEN, CLOSE, COMMA, MINUS, POINT, ZERO] = [32, 40, 41, 44, 45, 46, 48];

/**
 * Reads closed polygons in WKT as programs write it, several times as fast as GEOS does in WebAssembly. Gives undefined
 * for anything else, which GEOS must then read or refuse.
 */
export function readPlainPolygons(text: string): Shape | undefined {
  const start = START.exec(text);
  if (!start) return undefined;
  let at = start[0].length - 1;
  const takes = (char: number): boolean => {
    while (text.charCodeAt(at) === SPACE) at++;
    return text.charCodeAt(at) === char && ++at > 0;
  };
  const number = (): number => {
    const sign = takes(MINUS) ? -1 : 1;
    const from = at;
    let [digits, scale] = [0, 0];
    for (let char = text.charCodeAt(at); ; char = text.charCodeAt(++at)) {
      if (char === POINT && scale === 0) scale = 1;
      else if (char >= ZERO && char <= ZERO + 9) {
        digits = digits * 10 + (char - ZERO);
        scale *= 10;
      } else break;
    }
    const next = text.charCodeAt(at);
    if (at - from <= Math.sign(scale) || (next !== SPACE && next !== COMMA && next !== CLOSE)) return Number.NaN;
    // Up to 15 digits are exact, so that one division rounds as parsing does.
    return sign * (at - from <= 15 ? digits / (scale || 1) : Number(text.slice(from, at)));
  };
  const ring = (): Ring | undefined => {
    const numbers: Ring = [];
    if (!takes(OPEN)) return undefined;
    do {
      const [x, y] = [number(), number()];
      if (Number.isNaN(x + y) || (start[0].includes('Z') && Number.isNaN(number()))) return undefined;
      numbers.push(x, y);
    } while (takes(COMMA));
    return takes(CLOSE) && numbers.length >= 8 && numbers[0] === numbers.at(-2) && numbers[1] === numbers.at(-1)
      ? numbers
      : undefined;
  };
  const listOf = <T>(read: () => T | undefined): T[] | undefined => {
    const items: T[] = [];
    if (!takes(OPEN)) return undefined;
    do {
      const item = read();
      if (!item) return undefined;
      items.push(item);
    } while (takes(COMMA));
    return takes(CLOSE) ? items : undefined;
  };
  const polygon = (): Part | undefined => listOf(ring);
  const multi = start[1] !== undefined;
  const parts = multi ? listOf(polygon) : [polygon()];
  return parts?.[0] && at === text.length ? { dimension: 2, multi, parts: parts as Part[] } : undefined;
}
