import { seededRandom } from '../src/demo/farmland.js';

/** A field, and the mean of its vertices. */
export interface Place {
  field: string;
  x: number;
  y: number;
}

/** Distinct fields of the collection "bench", so that no query is asked twice. */
export async function randomPlaces(url: string, fields: number, count: number): Promise<Place[]> {
  const random = seededRandom(7);
  const ids = new Set<number>();
  while (ids.size < Math.min(count, fields)) ids.add(1 + Math.floor(random() * fields));
  const places = [];
  for (const id of ids) {
    const { geometry } = await (await fetch(`${url}doc/field/bench/${id}.geojson`)).json();
    const ring: number[][] = geometry.coordinates[0];
    const [x = 0, y = 0] = [0, 1].map((axis) => ring.reduce((sum, at) => sum + at[axis]!, 0) / ring.length);
    places.push({ field: `<${url}id/field/bench/${id}>`, x, y });
  }
  return places;
}

const point = ({ x, y }: Place): string => `"POINT(${x} ${y})"^^geo:wktLiteral`;

function square({ x, y }: Place, reachInMetres: number): string {
  const dy = reachInMetres / 111_000;
  const dx = dy / Math.cos((y * Math.PI) / 180);
  const [west, south, east, north] = [x - dx, y - dy, x + dx, y + dy];
  return `"POLYGON((${west} ${south}, ${east} ${south}, ${east} ${north}, ${west} ${north}, ${west} ${south}))"^^geo:wktLiteral`;
}

const FIELDS = '?field geo:hasGeometry ?geometry . ?geometry geo:asWKT ?wkt .';

export interface Question {
  name: string;
  /** In standard GeoSPARQL, if `hint` is empty. */
  query(place: Place, hint: string): string;
  /** A geometry whose box meets the box of every answer. */
  reach(place: Place): string;
  /** It needs the distance to a polygon, which plain Oxigraph lacks and Fuseki approximates. */
  metric?: true;
}

export const WINDOW: Question = {
  name: 'A window',
  query: (place, hint) => `SELECT ?field { ${hint} ${FIELDS} FILTER(geof:sfIntersects(?wkt, ${square(place, 1050)})) }`,
  reach: (place) => square(place, 1050),
};

export const QUESTIONS: Question[] = [
  WINDOW,
  {
    name: 'A point',
    query: (place, hint) => `SELECT ?field { ${hint} ${FIELDS} FILTER(geof:sfContains(?wkt, ${point(place)})) }`,
    reach: point,
  },
  {
    name: "One field's neighbours",
    query: ({ field }, hint) => `SELECT ?field { ${field} geo:hasGeometry ?its . ?its geo:asWKT ?own .
      ${hint} ${FIELDS} FILTER(geof:sfTouches(?own, ?wkt)) }`,
    reach: () => '?own',
  },
  {
    name: 'Within 500 m',
    query: (place, hint) =>
      `SELECT ?field { ${hint} ${FIELDS} FILTER(geof:distance(?wkt, ${point(place)}, uom:metre) < 500) }`,
    reach: (place) => square(place, 500),
    metric: true,
  },
  {
    name: 'The nearest 10',
    query: (place, hint) => `SELECT ?field ?metres { ${hint} ${FIELDS}
      BIND(geof:distance(?wkt, ${point(place)}, uom:metre) AS ?metres) } ORDER BY ?metres LIMIT 10`,
    // Fuseki's index has no search for the nearest, so it is told how far to look.
    reach: (place) => square(place, 600),
    metric: true,
  },
];

export function standardForm({ query }: Question, place: Place): string {
  return query(place, '');
}

/**
 * Fuseki uses its index for a filter only when a property function of its own names the candidates. Its geof:distance
 * gives no metres between geometries in degrees, and its own function does.
 */
export function fusekiForm({ query, reach }: Question, place: Place): string {
  return query(place, `?field spatial:intersectBoxGeom (${reach(place)}) .`).replace(
    'geof:distance',
    'spatialF:distance',
  );
}

/** Queries without geometry that read every field. The round changes a constant. */
export const SCANS: Record<string, (url: string, round: number) => string> = {
  'Area by crop': (url, round) => `SELECT ?crop (SUM(?area) AS ?total) {
    ?field <${url}def/field#crop> ?crop ; geo:hasMetricArea ?area FILTER(?area > ${round}) } GROUP BY ?crop`,
  'The 10 largest': (_, round) =>
    `SELECT ?field { ?field geo:hasMetricArea ?area FILTER(?area > ${round}) } ORDER BY DESC(?area) LIMIT 10`,
  'A text search': (url, round) => `SELECT ?field { ?field <${url}def/field#cropName> ?name ;
    <http://purl.org/dc/terms/identifier> ?id FILTER(CONTAINS(?name, "wheat") && STRENDS(?id, "${10 + round}")) }`,
};
