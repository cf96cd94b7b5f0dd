import { type Part, type Ring, type Shape, typeName } from './shape.js';

export function writeWkt(shape: Shape): string {
  const parts = shape.parts.map(shape.dimension === 2 ? polygonText : (part: Part) => ringText(part[0]!));
  return `${typeName(shape).toUpperCase()} ${shape.multi ? `(${parts.join(', ')})` : parts[0]}`;
}

function polygonText(part: Part): string {
  return `(${part.map(ringText).join(', ')})`;
}

function ringText(ring: Ring): string {
  let text = `(${writeNumber(ring[0]!)} ${writeNumber(ring[1]!)}`;
  for (let i = 2; i < ring.length; i += 2) text += `, ${writeNumber(ring[i]!)} ${writeNumber(ring[i + 1]!)}`;
  return `${text})`;
}

const THOUSANDTHS = Array.from({ length: 1000 }, (_, i) => String(i).padStart(3, '0'));
const TRIMMED = THOUSANDTHS.map((digits) => digits.replace(/0+$/, ''));

/** The same as `String`, in less than half its time for degrees with up to nine decimals, as most of ours are. */
function writeNumber(value: number): string {
  const size = Math.abs(value);
  const scaled = Math.round(size * 1e9);
  if (scaled / 1e9 !== size || size < 1e-3 || size > 360) return String(value);
  const fraction = scaled - Math.floor(size) * 1e9;
  const [high, middle, low] = [(fraction / 1e6) | 0, ((fraction / 1e3) | 0) % 1000, fraction % 1000];
  const whole = `${value < 0 ? '-' : ''}${Math.floor(size)}`;
  if (low > 0) return `${whole}.${THOUSANDTHS[high]}${THOUSANDTHS[middle]}${TRIMMED[low]}`;
  if (middle > 0) return `${whole}.${THOUSANDTHS[high]}${TRIMMED[middle]}`;
  return high > 0 ? `${whole}.${TRIMMED[high]}` : whole;
}
