import { anchorOf } from '../geo/shape.js';
import { boxShape, widened } from '../geo/window.js';
import { writeWkt } from '../geo/wkt.js';
import type { Site } from '../rdf/site/site.js';
import { observationExamples } from './observation-examples.js';
import { type Example, seasonExamples } from './season-examples.js';

const GENERAL: Example[] = [
  [
    'What is published',
    `SELECT ?collection ?fields (ROUND(?m2 / 1e4) AS ?hectares) ?licence WHERE {
  ?collection a fg:Collection ; fg:fieldCount ?fields ; fg:totalArea ?m2 .
  OPTIONAL { ?collection dct:license ?licence }
}`,
  ],
  [
    'Area by crop',
    `SELECT ?crop (COUNT(*) AS ?fields) (ROUND(SUM(?m2) / 1e4) AS ?hectares) WHERE {
  ?field a fg:Field ; geo:hasMetricArea ?m2 .
  OPTIONAL { ?field fg:crop ?crop }
}
GROUP BY ?crop
ORDER BY DESC(?hectares)`,
  ],
  [
    'The ten largest fields',
    `SELECT ?field (ROUND(?m2 / 100) / 100 AS ?hectares) ?wkt WHERE {
  { SELECT * { ?field a fg:Field ; geo:hasMetricArea ?m2 } ORDER BY DESC(?m2) LIMIT 10 }
  ?field geo:hasGeometry/geo:asWKT ?wkt .
}
ORDER BY DESC(?m2)`,
  ],
  [
    'Area by H3 cell',
    `SELECT ?cell (ROUND(SUM(?m2) / 1e4) AS ?hectares) ?wkt WHERE {
  { SELECT ?small (SUM(?area) AS ?m2) { ?field fg:cell ?small ; geo:hasMetricArea ?area } GROUP BY ?small }
  ?small fg:parentCell* ?cell .
  ?cell fg:resolution 6 ; fg:outline ?wkt .
}
GROUP BY ?cell ?wkt`,
  ],
  [
    'Which properties there are',
    `SELECT ?property (SUM(?triples) AS ?uses) WHERE {
  ?collection void:propertyPartition [ void:property ?property ; void:triples ?triples ] .
}
GROUP BY ?property
ORDER BY DESC(?uses)`,
  ],
];

const CEREALS: Example = [
  'Cereals in every collection',
  `SELECT ?collection (ROUND(SUM(?m2) / 100) / 100 AS ?hectares) WHERE {
  ?class skos:broader* <id/concept/hcat/3301010000> .
  ?field fg:hcat ?class ; dct:isPartOf ?collection ; geo:hasMetricArea ?m2 .
}
GROUP BY ?collection`,
];

/** Queries that fit what is published. The spatial ones are about a field in the first collection. */
export function examplesFor(site: Site): Example[] {
  const { collections, iris } = site;
  const [collection] = collections.values();
  const field = collection?.release.page(Math.floor(collection.release.info.fields / 2), 1)[0];
  if (!collection || !field) return GENERAL;
  const iri = `<${iris.field(collection.slug, field.id)}>`;
  const [x = 0, y = 0] = anchorOf(field.shape).map((degrees) => Number(degrees.toFixed(6)));
  const point = `"POINT (${x} ${y})"^^geo:wktLiteral`;
  const [west, south, east, north] = widened([x, y, x, y], 700).map((degrees) => Number(degrees.toFixed(3)));
  const window = `"${writeWkt(boxShape([west!, south!, east!, north!]))}"^^geo:wktLiteral`;
  const shapes = '?field a fg:Field ; geo:hasGeometry/geo:asWKT ?wkt .';
  return [
    ...GENERAL,
    ...([...collections.values()].some(({ release }) => release.info.hcat.some(({ code }) => code.startsWith('330101')))
      ? [CEREALS]
      : []),
    ...seasonExamples(site),
    ...observationExamples(site),
    ['All about one field', `SELECT ?property ?value WHERE {\n  ${iri} ?property ?value\n}`],
    [
      'Fields in a rectangle',
      `SELECT ?field ?wkt WHERE {\n  ${shapes}\n  FILTER (geof:sfIntersects(?wkt,\n    ${window}))\n}\nLIMIT 1000`,
    ],
    [
      'A field and its neighbours',
      `SELECT ?field ?wkt WHERE {
  ${iri} geo:hasGeometry/geo:asWKT ?here .
  ${shapes}
  FILTER (geof:sfIntersects(?wkt, ?here))
}`,
    ],
    [
      'The ten fields nearest a point',
      `SELECT ?field (ROUND(?distance) AS ?metres) ?wkt WHERE {
  ${shapes}
  BIND (geof:distance(?wkt, ${point}, uom:metre) AS ?distance)
}
ORDER BY ?distance
LIMIT 10`,
    ],
    [
      'Crops within 1 km of a point',
      `SELECT ?crop (COUNT(*) AS ?fields) (ROUND(SUM(?m2) / 1e4) AS ?hectares) WHERE {
  ${shapes}
  ?field geo:hasMetricArea ?m2 .
  OPTIONAL { ?field fg:crop ?crop }
  FILTER (geof:distance(?wkt, ${point}, uom:metre) < 1000)
}
GROUP BY ?crop
ORDER BY DESC(?hectares)`,
    ],
    [
      'A margin of 20 m around a field',
      `SELECT ?wkt WHERE {
  ${iri} geo:hasGeometry/geo:asWKT ?shape .
  BIND (geof:difference(geof:buffer(?shape, 20, uom:metre), ?shape) AS ?wkt)
}`,
    ],
    ['A field as a graph', `DESCRIBE ${iri}`],
  ];
}
