import { quotedString } from '@duckdb/node-api';
import { columnsOf } from './grid.js';
import { holdingAt } from './land.js';
import { PROVINCE, RIVER, WINDOW } from './places.js';

/** The IRIs do not depend on a port, so a peer's loaded database serves every run. */
export const BASE = 'https://fields.example/';

export interface Question {
  name: string;
  sparql: string;
  /** It reads a few fields, and so must be quick at any size. */
  selective?: true;
  /** It needs GeoSPARQL's functions or relations. */
  spatial?: true;
  /** For DuckDB's table `fields`, with no labels or shapes. The columns are named after the variables. */
  sql?: string;
  /** The columns of `sql` that need no area or cell, and so can be checked against the source file. */
  inSource?: string[];
  /** For PostGIS. */
  postgis?: { sql: string; how?: string; exactSql?: string; hasTarget?: true };
  /** Only the rows that have a matching value are compared, as a peer holds only the graph of the fields. */
  compared?: RegExp;
}

const literal = (wkt: string): string => `"${wkt}"^^geo:wktLiteral`;
const geometry = (wkt: string): string => `ST_GeomFromText(${quotedString(wkt)}, 4326)`;

const AREA = 'geo:hasMetricArea ?area';
const SHAPE = 'geo:hasGeometry/geo:asWKT ?wkt';
const HECTARES = '(SUM(?area) / 1e4 AS ?ha)';
const COUNT = '(COUNT(*) AS ?n)';
const TOTALS_SQL = 'count(*) AS n, sum(area) / 1e4 AS ha';

const riverSql = (line: string): string => `SELECT ${TOTALS_SQL} FROM fields
  WHERE ST_Intersects(geom, ST_Buffer(${line}::geography, 520)::geometry)
    AND ST_DWithin(geom::geography, ${line}::geography, 500)`;

/** An analyst's twenty questions about the collection "land" of so many fields. */
export function questionsFor(count: number): Question[] {
  const columns = columnsOf(count);
  const [column, row] = [Math.floor(columns * 0.3), Math.floor(columns * 0.6)];
  const [holding, id] = [holdingAt(column, row), `P${row * columns + column}`];
  const page = `LIMIT 1000 OFFSET ${Math.min(200_000, Math.floor(count / 7))}`;
  return [
    {
      name: '01 count',
      sparql: `SELECT ${COUNT} WHERE { ?field a fg:Field }`,
      sql: 'SELECT count(*) AS n FROM fields',
      inSource: ['n'],
    },
    {
      name: '02 area by crop',
      sparql: `SELECT ?label ${COUNT} ${HECTARES} WHERE { ?field fg:crop/skos:prefLabel ?label ; ${AREA} }
        GROUP BY ?label ORDER BY DESC(?ha)`,
      sql: `SELECT ${TOTALS_SQL} FROM fields GROUP BY crop ORDER BY ha DESC`,
      inSource: ['n'],
    },
    {
      name: '03 cereals',
      sparql: `SELECT ?collection ${HECTARES} WHERE {
          ?cereal skos:broader* <${BASE}id/concept/hcat/3301010000> .
          ?field fg:hcat ?cereal ; dct:isPartOf ?collection ; ${AREA}
        } GROUP BY ?collection`,
      sql: `SELECT 'land' AS collection, sum(area) / 1e4 AS ha FROM fields WHERE hcat BETWEEN 3301010000 AND 3301019999`,
    },
    {
      name: '04 largest',
      sparql: `SELECT ?field ?area ?wkt WHERE { ?field a fg:Field ; ${AREA} ; ${SHAPE} } ORDER BY DESC(?area) LIMIT 10`,
      sql: 'SELECT id AS field, area FROM fields ORDER BY area DESC LIMIT 10',
    },
    {
      name: '05 sizes',
      sparql: `SELECT ?size ${COUNT} WHERE { ?field a fg:Field ; ${AREA} BIND (FLOOR(?area / 1e4) AS ?size) }
        GROUP BY ?size ORDER BY ?size`,
      sql: 'SELECT floor(area / 1e4) AS size, count(*) AS n FROM fields GROUP BY size ORDER BY size',
    },
    {
      name: '06 organic share',
      sparql: `SELECT ?district (SUM(IF(?organic, ?area, 0)) / SUM(?area) AS ?share)
        WHERE { ?field land:district ?district ; land:organic ?organic ; ${AREA} } GROUP BY ?district`,
      sql: 'SELECT district, sum(if(organic, area, 0)) / sum(area) AS share FROM fields GROUP BY district',
      inSource: ['district'],
    },
    {
      name: '07 diverse holdings',
      sparql: `SELECT ${COUNT} WHERE {
          SELECT ?holding WHERE { ?field land:holding ?holding ; fg:crop ?crop ; ${AREA} }
          GROUP BY ?holding HAVING (SUM(?area) > 3e5 && COUNT(DISTINCT ?crop) < 15)
        }`,
      sql: `SELECT count(*) AS n
        FROM (SELECT holding FROM fields GROUP BY holding HAVING sum(area) > 3e5 AND count(DISTINCT crop) < 15)`,
    },
    {
      name: '08 one holding',
      selective: true,
      sparql: `SELECT ?field ?name ?area ?soil
        WHERE { ?field land:holding "${holding}" ; fg:cropName ?name ; ${AREA} OPTIONAL { ?field land:soil ?soil } }`,
      sql: `SELECT id AS field, name, area, soil FROM fields WHERE holding = '${holding}'`,
      inSource: ['field', 'name', 'soil'],
    },
    {
      name: '09 missing soil',
      sparql: `SELECT ${COUNT} WHERE { ?field a fg:Field FILTER NOT EXISTS { ?field land:soil [] } }`,
      sql: 'SELECT count(*) AS n FROM fields WHERE soil IS NULL',
      inSource: ['n'],
    },
    {
      name: '10 text',
      sparql: `SELECT ${COUNT} (AVG(?slope) AS ?mean) WHERE {
          ?field fg:cropName ?name ; land:slope ?slope ; fg:determinationDateTime ?time
          FILTER (CONTAINS(LCASE(?name), "wheat") && ?slope > 5 && MONTH(?time) = 5)
        }`,
      sql: `SELECT count(*) AS n, avg(slope) AS mean FROM fields
        WHERE contains(lower(name), 'wheat') AND slope > 5 AND month(time) = 5`,
      inSource: ['n', 'mean'],
    },
    {
      name: '11 cells',
      sparql: `SELECT ?cell ${HECTARES} WHERE { ?field fg:cell/fg:parentCell/fg:parentCell ?cell ; ${AREA} } GROUP BY ?cell`,
      // An H3 index has its resolution in bits 52 to 55, and ones in the digits that it does not use.
      sql: `SELECT format('{:x}', parent) AS cell, ha FROM (
        SELECT (cell - (2::BIGINT << 52)) | ((1 << 30) - 1) AS parent, sum(area) / 1e4 AS ha FROM fields GROUP BY parent)`,
    },
    {
      name: '12 province',
      spatial: true,
      sparql: `SELECT ?soil ${COUNT} ${HECTARES} WHERE {
          ?field land:soil ?soil ; ${AREA} ; ${SHAPE} FILTER (geof:sfIntersects(?wkt, ${literal(PROVINCE)}))
        } GROUP BY ?soil`,
      postgis: {
        sql: `SELECT soil, ${TOTALS_SQL} FROM fields
          WHERE soil IS NOT NULL AND ST_Intersects(geom, ${geometry(PROVINCE)}) GROUP BY soil`,
        hasTarget: true,
      },
    },
    {
      name: '13 river',
      spatial: true,
      sparql: `SELECT ${COUNT} ${HECTARES} WHERE {
          ?field a fg:Field ; ${AREA} ; ${SHAPE} FILTER (geof:distance(?wkt, ${literal(RIVER)}, uom:metre) < 500)
        }`,
      postgis: {
        sql: riverSql(geometry(RIVER)),
        how: 'ST_DWithin on geography, of the fields that the index finds in a buffer of 520 m',
        // A geography's edges are great circles, and ours are straight in degrees. Short ones agree.
        exactSql: riverSql(`ST_Segmentize(${geometry(RIVER)}, 0.001)`),
        hasTarget: true,
      },
    },
    {
      name: '14 window',
      selective: true,
      spatial: true,
      sparql: `SELECT ?field ?name ?wkt
        WHERE { ?field fg:cropName ?name ; ${SHAPE} FILTER (geof:sfIntersects(?wkt, ${literal(WINDOW)})) }`,
      postgis: {
        sql: `SELECT id AS field, name, ST_AsText(geom) AS wkt FROM fields WHERE ST_Intersects(geom, ${geometry(WINDOW)})`,
      },
    },
    {
      name: '15 neighbours',
      selective: true,
      spatial: true,
      sparql: `SELECT ?field ?name WHERE { <${BASE}id/field/land/${id}> geo:sfTouches ?field . ?field fg:cropName ?name }`,
      postgis: {
        sql: `SELECT b.id AS field, b.name FROM fields a JOIN fields b ON ST_Touches(a.geom, b.geom) WHERE a.id = '${id}'`,
      },
    },
    // Any ten are right, so only their number is compared.
    { name: '16 any triples', selective: true, sparql: 'SELECT * WHERE { ?s ?p ?o } LIMIT 10' },
    {
      name: '17 classes',
      sparql: `SELECT ?class ${COUNT} WHERE { ?thing a ?class } GROUP BY ?class`,
      compared: /^(Field|Feature|Geometry)$/,
    },
    {
      name: '18 predicates',
      sparql: `SELECT ?predicate ${COUNT} WHERE { ?s ?predicate ?o } GROUP BY ?predicate`,
      compared: /^(hasMetric\w+|hasDefaultGeometry|crop|cropCode|cropName|hcat|cell|boundary|holding|soil|slope)$/,
    },
    {
      name: '19 deep page',
      sparql: `SELECT ?field ?id WHERE { ?field a fg:Field ; dct:identifier ?id } ORDER BY ?field ${page}`,
      sql: `SELECT id FROM fields ORDER BY id ${page}`,
      inSource: ['id'],
    },
    {
      name: '20 one field',
      selective: true,
      sparql: `CONSTRUCT WHERE { <${BASE}id/field/land/${id}> ?p ?o }`,
      sql: `SELECT id AS identifier, crop, name AS cropName, hcat, district, holding, organic, soil, slope, altitude,
        area AS hasMetricArea FROM fields WHERE id = '${id}'`,
      inSource: [
        'identifier',
        'crop',
        'cropName',
        'hcat',
        'district',
        'holding',
        'organic',
        'soil',
        'slope',
        'altitude',
      ],
    },
  ];
}

/** It joins the fields to a user's graph. */
export const REGIONS: Question = {
  name: '21 regions',
  spatial: true,
  sparql: `SELECT ?label ${COUNT} ${HECTARES} WHERE {
      ?region a <urn:x:Region> ; rdfs:label ?label ; geo:hasGeometry/geo:asWKT ?outline .
      ?field a fg:Field ; ${AREA} ; ${SHAPE} FILTER (geof:sfIntersects(?wkt, ?outline))
    } GROUP BY ?label`,
  postgis: {
    sql: `SELECT label, ${TOTALS_SQL} FROM regions JOIN fields ON ST_Intersects(regions.geom, fields.geom) GROUP BY label`,
    hasTarget: true,
  },
};
