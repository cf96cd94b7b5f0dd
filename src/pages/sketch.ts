import { type Box, boxOf, ringsOf, type Shape } from '../geo/shape.js';
import { html, type Markup } from '../markup.js';
import { metres } from './format.js';
import { unwrapped } from './map.js';

export interface Sketched {
  shape: Shape;
  /** Its classes in the style sheet. */
  colour: string;
}

const [WIDTH, HEIGHT] = [900, 600];
const METRES_PER_DEGREE = 111_200;

/** Shapes as SVG, north up, with the box in the middle and a scale. */
export function sketch(label: string, box: Box, shapes: Sketched[], caption?: string): Markup {
  const [west, south, east, north] = unwrapped(box);
  const [middleX, middleY] = [(west + east) / 2, (south + north) / 2];
  const squeeze = Math.cos((middleY * Math.PI) / 180);
  const scale = 0.94 / Math.max(((east - west) * squeeze) / WIDTH, (north - south) / HEIGHT, 1e-6);
  const x = (longitude: number): number =>
    Math.round(WIDTH / 2 + ((longitude < middleX - 180 ? longitude + 360 : longitude) - middleX) * squeeze * scale);
  const y = (latitude: number): number => Math.round(HEIGHT / 2 - (latitude - middleY) * scale);

  const drawn = shapes.map(({ shape, colour }) => {
    const rings = ringsOf(shape);
    const [left, bottom, right, top] = boxOf(rings);
    if (Math.max(x(right) - x(left), y(bottom) - y(top), x(left) - x(right)) < 5 || shape.dimension === 0)
      return html`<circle class="${colour}" cx="${x(left)}" cy="${y(top)}" r="5"/>`;
    const path = rings.map((ring) => {
      const points: string[] = [];
      for (let i = 0; i < ring.length; i += 2) {
        const point = `${x(ring[i]!)} ${y(ring[i + 1]!)}`;
        if (point !== points.at(-1)) points.push(point);
      }
      return `M${points.join(' ')}`;
    });
    return html`<path class="${shape.dimension === 1 ? 'line' : colour}" d="${path.join('')}"/>`;
  });
  const most = (160 / scale) * METRES_PER_DEGREE;
  const length = [5, 2, 1].map((digit) => digit * 10 ** Math.floor(Math.log10(most))).find((round) => round <= most)!;
  return html`<svg class="sketch" role="img" aria-label="${label}" viewBox="0 0 ${WIDTH} ${HEIGHT}">${drawn}<path class="scale" d="M20 572v8h${Math.round((length / METRES_PER_DEGREE) * scale)}v-8"/><text x="26" y="570">${metres(length)}</text>${caption && html`<text x="20" y="36">${caption}</text>`}</svg>`;
}
