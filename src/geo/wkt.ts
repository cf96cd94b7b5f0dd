import { type Part, type Ring, type Shape, typeName } from './shape.js';

export function writeWkt(shape: Shape): string {
  const parts = shape.parts.map(shape.dimension === 2 ? polygonText : (part: Part) => ringText(part[0]!));
  return `${typeName(shape).toUpperCase()} ${shape.multi ? `(${parts.join(', ')})` : parts[0]}`;
}

function polygonText(part: Part): string {
  return `(${part.map(ringText).join(', ')})`;
}

function ringText(ring: Ring): string {
  let text = `(${ring[0]} ${ring[1]}`;
  for (let i = 2; i < ring.length; i += 2) text += `, ${ring[i]} ${ring[i + 1]}`;
  return `${text})`;
}
