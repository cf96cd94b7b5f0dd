// The shapes that the questions ask about, as WKT in degrees.

import { execFileSync } from 'node:child_process';
import { seededRandom } from '../../src/demo/farmland.js';
import { EAST, EPSG, NORTH } from '../data.js';
import { widthOf } from './grid.js';

type Position = [x: number, y: number];

const listed = (positions: Position[]): string => positions.map(([x, y]) => `${x.toFixed(5)} ${y.toFixed(5)}`).join();
const polygon = (ring: Position[]): string => `POLYGON((${listed([...ring, ring[0]!])}))`;

/** A lobed outline of 60 vertices, around some 65,000 fields. */
export const PROVINCE = polygon(
  Array.from({ length: 60 }, (_, vertex): Position => {
    const angle = (vertex / 60) * 2 * Math.PI;
    const reach = 1 + 0.09 * Math.sin(5 * angle) + 0.04 * Math.cos(9 * angle);
    return [7.85 + 0.276 * reach * Math.cos(angle), 49.98 + 0.178 * reach * Math.sin(angle)];
  }),
);

/** It winds for 60 km to the north-east. */
export const RIVER = `LINESTRING(${listed(
  Array.from({ length: 33 }, (_, step): Position => [7.5 + 0.02 * step, 49.8 + 0.0085 * step + 0.011 * Math.sin(step)]),
)})`;

/** Some 130 fields. */
export const WINDOW = polygon([
  [7.7, 49.85],
  [7.72, 49.85],
  [7.72, 49.865],
  [7.7, 49.865],
]);

export interface Region {
  iri: string;
  label: string;
  wkt: string;
}

const [ACROSS, UP] = [20, 15];

/** 300 irregular polygons of 40 to 100 vertices, that share their borders and tile all of the country but its rim. */
export function regionsOf(count: number): Region[] {
  const rings = Array.from({ length: ACROSS * UP }, (_, n) => {
    const [u, v] = [n % ACROSS, Math.floor(n / ACROSS)];
    return [
      ...border([u, v], [u + 1, v]).slice(0, -1),
      ...border([u + 1, v], [u + 1, v + 1]).slice(0, -1),
      ...border([u, v + 1], [u + 1, v + 1])
        .slice(1)
        .reverse(),
      ...border([u, v], [u, v + 1])
        .slice(1)
        .reverse(),
    ];
  });
  const width = widthOf(count);
  const metres = ([u, v]: Position): Position => [
    EAST + width * (0.02 + (0.96 * u) / ACROSS),
    NORTH + width * (0.02 + (0.96 * v) / UP),
  ];
  const degrees = inDegrees(rings.flat().map(metres));
  return rings.map((ring, n) => ({
    iri: `urn:x:region:${n + 1}`,
    label: `Region ${n + 1}`,
    wkt: polygon(degrees.splice(0, ring.length)),
  }));
}

/** The regions as a user's graph. */
export function regionsTurtle(regions: Region[]): string {
  const described = regions.map(
    ({ iri, label, wkt }) => `<${iri}> a <urn:x:Region> ; rdfs:label "${label}" ; geo:hasGeometry <${iri}:geometry> .
<${iri}:geometry> geo:asWKT "${wkt}"^^geo:wktLiteral .\n`,
  );
  return `@prefix geo: <http://www.opengis.net/ont/geosparql#> .
@prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .
${described.join('')}`;
}

const seedOf = ([u, v]: Position): number => 1 + u + 100 * v;

function corner(at: Position): Position {
  const random = seededRandom(seedOf(at));
  return [at[0] + 0.4 * (random() - 0.5), at[1] + 0.4 * (random() - 0.5)];
}

/** The winding line from one corner of the lattice to the next, with both ends. */
function border(from: Position, to: Position): Position[] {
  const random = seededRandom(seedOf(from) * 10_000 + seedOf(to));
  const [[x, y], [endX, endY]] = [corner(from), corner(to)];
  const [dx, dy] = [endX - x, endY - y];
  const [steps, bow] = [10 + Math.floor(random() * 15), 0.16 * (random() - 0.5)];
  return Array.from({ length: steps + 1 }, (_, step): Position => {
    const along = step / steps;
    // It straightens towards its ends, so that two borders never cross.
    const aside = Math.sin(Math.PI * along) * (bow + 0.08 * (random() - 0.5));
    return [x + along * dx - aside * dy, y + along * dy + aside * dx];
  });
}

function inDegrees(positions: Position[]): Position[] {
  const options = ['-s_srs', `EPSG:${EPSG}`, '-t_srs', 'OGC:CRS84', '-output_xy'];
  const input = positions.map((position) => `${position.join(' ')}\n`).join('');
  const lines = execFileSync('gdaltransform', options, { input, encoding: 'utf8', maxBuffer: 2 ** 24 });
  return lines
    .trim()
    .split('\n')
    .map((line) => line.split(' ').map(Number) as Position);
}
