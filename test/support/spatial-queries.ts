import fc from 'fast-check';
import { box } from './files.js';

const at = (column: number, row: number) =>
  [Number((5 + column / 100).toFixed(4)), Number((52 + row / 100).toFixed(4))] as const;
export const ring = (column, row, width = 1, height = 1) =>
  box(...at(column, row), ...at(column + width, row + height));
export const wkt = (positions: number[][]) =>
  `POLYGON ((${positions.map((position) => position.join(' ')).join(', ')}))`;
export const literal = (text: string) => `"${text}"^^geo:wktLiteral`;

const one = <T>(...choices: T[]) => fc.constantFrom(...choices);
const fill = (parts: TemplateStringsArray, ...values: (string | fc.Arbitrary<unknown>)[]) =>
  fc
    .tuple(...values.map((value) => (typeof value === 'string' ? fc.constant(value) : value)))
    .map((chosen) => String.raw(parts, ...chosen));

const half = fc.integer({ min: -2, max: 8 }).map((n) => n / 2);
const place = fc.tuple(half, half).map((position) => at(...position));
const point = place.map((position) => literal(`POINT (${position.join(' ')})`));
const rectangle = fc.tuple(half, half, one(0.5, 1, 2), one(1, 3)).map((sides) => literal(wkt(ring(...sides))));
const line = place.map(([x, y]) =>
  literal(`<http://www.opengis.net/def/crs/EPSG/0/4326> LINESTRING (52 5, ${y} ${x})`),
);
const distance = (a, b) => fc.oneof(fill`geof:metricDistance(${a}, ${b})`, fill`geof:distance(${b}, ${a}, uom:metre)`);

/** Ways to bind ?a and ?wa, or ?b and ?wb. */
const shape = (v: string) =>
  one(
    `?${v} geo:hasGeometry ?g${v} . ?g${v} geo:asWKT ?w${v} .`,
    `?${v} geo:hasGeometry/geo:asWKT ?w${v} .`,
    `?${v} fg:cropCode "c0" ; geo:hasGeometry [ geo:asWKT ?w${v} ] .`,
    `?${v} a <urn:x:Region> ; geo:hasGeometry|geo:hasDefaultGeometry [ geo:asWKT|geo:asGeoJSON ?w${v} ] .`,
    `?${v} dct:identifier "g5" ; geo:hasGeometry/geo:asWKT ?w${v} .`,
    `GRAPH <id/collection/over> { ?${v} geo:hasGeometry/geo:asWKT ?w${v} }`,
    `GRAPH ?in${v} { ?${v} geo:hasDefaultGeometry/geo:asWKT ?w${v} }`,
    `?${v} a fg:Field OPTIONAL { ?${v} fg:cropCode "c1" ; geo:hasGeometry/geo:asWKT ?w${v} }`,
    `VALUES ?w${v} { ${literal('POINT (5.015 52.015)')} ${literal(wkt(ring(2, 0, 2, 2)))} }`,
    `{ SELECT * { ?${v} geo:hasGeometry/geo:asWKT ?w${v} ; a fg:Field } ORDER BY ?${v} LIMIT 3 }`,
  );

/** With `plain`, only what plain Oxigraph evaluates correctly: simple relations between WKT in CRS84. */
export function spatialQueries(plain: boolean) {
  const unlessPlain = <T>(...choices: T[]) => (plain ? [] : choices);
  const constant = fc.oneof(
    rectangle,
    point,
    ...unlessPlain(line, fill`geof:buffer(${point}, 900, uom:metre)`, one(literal('POINT EMPTY'))),
  );
  const relation = one(
    ...['sfIntersects', 'sfIntersects', 'sfWithin', 'sfContains', 'sfTouches', 'sfOverlaps', 'sfEquals', 'sfDisjoint'],
    ...unlessPlain('sfCrosses', 'ehCoveredBy', 'rcc8ec', 'rcc8dc'),
  );
  const test = (a, b) =>
    fc.oneof(
      fill`geof:${relation}(${a}, ${b})`,
      fill`geof:${relation}(${b}, ${one(a, ...unlessPlain(`geof:centroid(${a})`))})`,
      ...unlessPlain(
        fill`${distance(a, b)} ${one('<', '<=', '>')} ${one(0, 400, 1200)}`,
        fill`${one(0.004, 0.011)} > geof:distance(${a}, ${b}, uom:degree)`,
        fill`geof:relate(${a}, ${b}, "${one('T********', 'FF*FF****', '****1****')}")`,
      ),
    );
  const condition = (a, b) =>
    fc.oneof(
      { arbitrary: test(a, b), weight: 4 },
      fill`!(${test(a, b)})`,
      fill`${test(a, b)} ${one('||', '&&')} ${test(a, constant)}`,
      fill`${test(a, b)} ${one('||', '&&')} STRLEN(STR(${a})) < 70`,
      fill`COALESCE(${test(a, b)}, true)`,
    );
  const [A, B, alone, paired] = [shape('a'), shape('b'), condition('?wa', constant), condition('?wa', '?wb')];
  const region = '?b a <urn:x:Region> ; geo:hasGeometry/geo:asWKT ?wb';
  const other = one(
    '?b geo:hasGeometry/geo:asWKT ?wb FILTER (?a != ?b)',
    '?a fg:cropCode ?same . ?b fg:cropCode ?same ; geo:hasGeometry/geo:asWKT ?wb',
    '?a fg:cropCode ?same GRAPH ?inb { ?b fg:cropCode ?same ; geo:hasGeometry/geo:asWKT ?wb }',
  );
  const some = one('EXISTS', 'NOT EXISTS');
  const start = one('?a dct:identifier "g5" .', '?a a <urn:x:Region> .', 'VALUES ?a { <urn:x:park> }');

  const where = fc.oneof(
    fill`${A} FILTER (${alone})`,
    fill`${A} BIND (${alone} AS ?x) ${one('', 'FILTER (?x)', 'FILTER (!?x)')}`,
    fill`BIND (${constant} AS ?wb) ${A} FILTER (${paired})`,
    fill`${A} ${B} FILTER (${paired})`,
    fill`${A} ${B} FILTER (${paired}) FILTER (${alone})`,
    fill`${A} ?a fg:cropCode ?same . ${other} FILTER (${paired})`,
    fill`${A} OPTIONAL { ${B} FILTER (${paired}) }`,
    fill`${A} { ${B} FILTER (${paired}) }`,
    fill`${A} FILTER ${one('EXISTS', 'NOT EXISTS')} { ${fc.oneof(one(region), other)} FILTER (${paired}) }`,
    fill`${A} BIND (EXISTS { ${other} FILTER (${paired}) } && NOT EXISTS { ${other} FILTER (${paired}) } AS ?x)`,
    fill`${A} FILTER NOT EXISTS { GRAPH ${one('<id/collection/over>', '?inb')} { ${other} FILTER (${paired}) } }`,
    fill`GRAPH <id/collection/grid> { ?a geo:hasGeometry/geo:asWKT ?wa FILTER EXISTS { ${other} FILTER (${paired}) } }`,
    fill`?a a fg:Field FILTER ${one('EXISTS', 'NOT EXISTS')} { ?a geo:hasGeometry/geo:asWKT ?wa FILTER (${alone}) }`,
    fill`${A} OPTIONAL { ?a fg:cropCode ?code FILTER NOT EXISTS { ${region} FILTER (${paired}) } }`,
    fill`${A} FILTER ${some} { ?b geo:hasGeometry/geo:asWKT ?wb BIND (${paired} AS ?y) FILTER (?y) }`,
    fill`${A} BIND (COALESCE(?wa) AS ?v) FILTER ${some} { ?b geo:hasGeometry/geo:asWKT ?wb FILTER (${condition('?v', '?wb')}) }`,
    fill`${A} FILTER ${some} { ${other} FILTER (${paired}) FILTER ${some} { ?c fg:cropCode "c1" ; geo:hasGeometry/geo:asWKT ?wc FILTER (${condition('?wb', '?wc')}) } }`,
    fill`${A} FILTER ${some} { { ${region} FILTER (${paired}) } UNION { ?a fg:cropCode "c2" } }`,
    fill`?a a fg:Field ${one('MINUS', 'OPTIONAL')} { ${A} FILTER (${alone}) }`,
    fill`{ ${A} FILTER (${alone}) } UNION { ?a fg:cropCode "c2" }`,
    fill`GRAPH ?graph { ?a geo:hasGeometry/geo:asWKT ?wa . ?b geo:hasGeometry/geo:asWKT ?wb FILTER (${paired}) }`,
    ...unlessPlain(
      fill`${A} BIND (${distance('?wa', constant)} AS ?d) FILTER (?d < 800)`,
      fill`${A} BIND (geof:metricBuffer(?wa, 300) AS ?v) FILTER ${some} { ${other} FILTER (${condition('?v', '?wb')}) }`,
      fill`${A} ${B} FILTER NOT EXISTS { ${one(region, '?b fg:cropCode "c1" ; geo:hasGeometry/geo:asWKT ?wb').map((text) => text.replaceAll('?b', '?c').replaceAll('?wb', '?wc'))} FILTER (${distance('?wa', '?wc')} < ${distance('?wa', '?wb')}) }`,
      fill`${start} ?a geo:${relation} ?b . ${one('', '?b a fg:Field', '?a fg:cropCode ?same . ?b fg:cropCode ?same')}`,
      fill`?a fg:cropCode "c0" ${one('OPTIONAL', 'MINUS', 'FILTER NOT EXISTS')} { ?a geo:${relation} <urn:x:${one('park', 'river')}> }`,
    ),
  );
  return fc.oneof(
    { arbitrary: fill`SELECT * ${one('', '', '', 'FROM <id/collection/grid>')} { ${where} }`, weight: 6 },
    { arbitrary: fill`SELECT ?a ?b ${one('', '', 'FROM <id/collection/grid>')} { ${where} }`, weight: 3 },
    fill`SELECT ?a (COUNT(*) AS ?n) (SUM(IF(${test('?wa', constant)}, 1, 0)) AS ?m) { ${where} } GROUP BY ?a`,
    ...unlessPlain(
      fill`SELECT ?a ?wa ?d { ${A} BIND (${distance('?wa', constant)} AS ?d) } ORDER BY ?d ?a STR(?wa) LIMIT ${one(1, 3)} OFFSET ${one(0, 1)}`,
      fill`SELECT ?a (MIN(${distance('?wa', '?wb')}) AS ?d) { ${A} ${fc.oneof(B, other, fill`OPTIONAL { ${fc.oneof(one(region), other)} }`)} } GROUP BY ?a ${one('', '', '?same', '?inb')}`,
      fill`SELECT ?x ?y (MIN(?d) / 1000 AS ?km) { ?a fg:cropCode ?x ; geo:hasGeometry/geo:asWKT ?wa . ?b fg:cropCode ?y ; geo:hasGeometry/geo:asWKT ?wb
        BIND (${fc.oneof(distance('geof:centroid(?wa)', '?wb'), one('geof:distance(?wa, ?wb, uom:degree)'))} AS ?d) FILTER (${one('?x != ?y', '?d > 0', '?a != ?b', 'true')}) } GROUP BY ?x ?y ${one('', '?a', '?b')}`,
      fill`SELECT DISTINCT ?a { ${A} ${B} } ORDER BY (${distance('?wa', '?wb')}) ?a LIMIT 2`,
    ),
  );
}
