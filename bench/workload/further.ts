// Questions unlike those of questions.ts, which show whether the speed holds for what nobody has tuned for.

import type { Question } from './questions.js';

const AREA = 'geo:hasMetricArea ?area';
const COUNT = '(COUNT(*) AS ?n)';
const DAY = 'fg:determinationDateTime ?time';

const ASKED: [name: string, sparql: string, sql: string][] = [
  [
    'the median area',
    `SELECT ?area { ?field ${AREA} } ORDER BY ?area LIMIT 1 OFFSET 700000`,
    'SELECT area FROM fields ORDER BY area LIMIT 1 OFFSET 700000',
  ],
  [
    'the variance of the slope by soil',
    `SELECT ?soil (AVG(?slope * ?slope) - AVG(?slope) * AVG(?slope) AS ?variance)
      { ?field land:soil ?soil ; land:slope ?slope } GROUP BY ?soil`,
    'SELECT soil, var_pop(slope) AS variance FROM fields WHERE soil IS NOT NULL GROUP BY soil',
  ],
  [
    'fields above the mean of their district',
    `SELECT ?district ${COUNT} {
      { SELECT ?district (AVG(?other) AS ?mean) { [] land:district ?district ; land:altitude ?other } GROUP BY ?district }
      ?field land:district ?district ; land:altitude ?altitude FILTER (?altitude > ?mean + 100)
    } GROUP BY ?district`,
    `SELECT district, count(*) AS n FROM (SELECT *, avg(altitude) OVER (PARTITION BY district) AS mean FROM fields)
      WHERE altitude > mean + 100 GROUP BY district`,
  ],
  [
    "each district's share of the country",
    `SELECT ?district (?part / ?whole AS ?share) {
      { SELECT (SUM(?area) AS ?whole) { ?field a fg:Field ; ${AREA} } }
      { SELECT ?district (SUM(?area) AS ?part) { ?field land:district ?district ; ${AREA} } GROUP BY ?district }
    }`,
    'SELECT district, sum(area) / (SELECT sum(area) FROM fields) AS share FROM fields GROUP BY district',
  ],
  [
    'holdings without peat, by MINUS',
    `SELECT (COUNT(DISTINCT ?holding) AS ?n)
      { ?field land:holding ?holding MINUS { [] land:holding ?holding ; land:soil "peat" } }`,
    `SELECT count(*) AS n FROM (SELECT holding FROM fields EXCEPT SELECT holding FROM fields WHERE soil = 'peat')`,
  ],
  [
    'fields of holdings that have a steep one',
    `SELECT ${COUNT} { ?field land:holding ?holding
      FILTER EXISTS { ?other land:holding ?holding ; land:slope ?slope FILTER (?slope > 17.9) } }`,
    'SELECT count(*) AS n FROM fields WHERE holding IN (SELECT holding FROM fields WHERE slope > 17.9)',
  ],
  [
    'holdings that lie in two districts',
    `SELECT ${COUNT} { SELECT ?holding { [] land:holding ?holding ; land:district ?district }
      GROUP BY ?holding HAVING (MIN(?district) != MAX(?district)) }`,
    'SELECT count(*) AS n FROM (SELECT holding FROM fields GROUP BY holding HAVING count(DISTINCT district) > 1)',
  ],
  [
    'holdings by their number of soils',
    `SELECT ?soils ${COUNT} { SELECT (COUNT(DISTINCT ?soil) AS ?soils)
      { ?field land:holding ?holding OPTIONAL { ?field land:soil ?soil } } GROUP BY ?holding } GROUP BY ?soils`,
    'SELECT soils, count(*) AS n FROM (SELECT count(DISTINCT soil) AS soils FROM fields GROUP BY holding) GROUP BY soils',
  ],
  [
    'crops that are grown beside crop 150',
    `SELECT ?code ${COUNT} { ?one fg:cropCode "150" ; land:holding ?holding .
      ?other land:holding ?holding ; fg:cropCode ?code FILTER (?one != ?other) } GROUP BY ?code`,
    `SELECT b.crop AS code, count(*) AS n FROM fields a JOIN fields b USING (holding)
      WHERE a.crop = '150' AND a.id != b.id GROUP BY b.crop`,
  ],
  [
    'a subsidy, from a table of rates',
    `SELECT ?district (SUM(?area / 1e4 * ?rate) AS ?euro) {
      VALUES (?soil ?organic ?rate) { ("peat" true 410) ("peat" false 120) ("sand" true 260.5) }
      ?field land:soil ?soil ; land:organic ?organic ; land:district ?district ; ${AREA}
    } GROUP BY ?district`,
    `SELECT district, sum(area / 1e4 * rate) AS euro FROM fields
      JOIN (VALUES ('peat', true, 410), ('peat', false, 120), ('sand', true, 260.5)) t(soil, organic, rate)
      USING (soil, organic) GROUP BY district`,
  ],
  [
    'three risks, by UNION',
    `SELECT ?risk ${COUNT} {
      { ?field land:slope ?slope FILTER (?slope >= 15) BIND ("erosion" AS ?risk) }
      UNION { ?field land:soil "peat" ; land:organic false BIND ("carbon" AS ?risk) }
      UNION { ?field land:altitude ?altitude FILTER (?altitude < 170) BIND ("flood" AS ?risk) }
    } GROUP BY ?risk`,
    `SELECT 'erosion' AS risk, count(*) AS n FROM fields WHERE slope >= 15
      UNION ALL SELECT 'carbon', count(*) FROM fields WHERE soil = 'peat' AND NOT organic
      UNION ALL SELECT 'flood', count(*) FROM fields WHERE altitude < 170`,
  ],
  [
    'a cross table with a default',
    `SELECT ?ground ?organic ${COUNT} { ?field land:organic ?organic OPTIONAL { ?field land:soil ?soil } }
      GROUP BY (COALESCE(UCASE(?soil), "unknown") AS ?ground) ?organic`,
    `SELECT coalesce(upper(soil), 'unknown') AS ground, organic, count(*) AS n FROM fields GROUP BY ALL`,
  ],
  [
    'bands of slope',
    `SELECT ?band (MIN(?altitude) AS ?low) (MAX(?altitude) AS ?high) ${COUNT} {
      ?field land:slope ?slope ; land:altitude ?altitude
      BIND (IF(?slope < 2, "flat", IF(?slope < 10, "gentle", "steep")) AS ?band) } GROUP BY ?band`,
    `SELECT if(slope < 2, 'flat', if(slope < 10, 'gentle', 'steep')) AS band, min(altitude) AS low, max(altitude) AS high,
      count(*) AS n FROM fields GROUP BY band`,
  ],
  [
    'surveys in a fortnight',
    `SELECT ?day ${COUNT} { ?field ${DAY}
      FILTER (?time >= "2025-04-10T02:00:00+02:00"^^xsd:dateTime && ?time < "2025-04-24T00:00:00Z"^^xsd:dateTime)
    } GROUP BY (DAY(?time) AS ?day)`,
    `SELECT day(time) AS day, count(*) AS n FROM fields WHERE time >= '2025-04-10' AND time < '2025-04-24' GROUP BY ALL`,
  ],
  [
    'months, cut from the text of a time',
    `SELECT ?month ${COUNT} { ?field ${DAY} BIND (SUBSTR(STR(?time), 1, 7) AS ?month) } GROUP BY ?month`,
    `SELECT strftime(time, '%Y-%m') AS month, count(*) AS n FROM fields GROUP BY ALL`,
  ],
  [
    'the latest survey of each holding',
    `SELECT ${COUNT} { { SELECT ?holding (MAX(?any) AS ?time)
        { [] land:holding ?holding ; fg:determinationDateTime ?any } GROUP BY ?holding }
      ?field land:holding ?holding ; ${DAY} }`,
    'SELECT count(*) AS n FROM (SELECT id FROM fields QUALIFY time = max(time) OVER (PARTITION BY holding))',
  ],
  [
    'crops without their varieties',
    `SELECT ?plant ${COUNT} { ?field fg:cropName ?name BIND (REPLACE(?name, ", variety [0-9]+$", "") AS ?plant) }
      GROUP BY ?plant`,
    `SELECT split_part(name, ', variety', 1) AS plant, count(*) AS n FROM fields GROUP BY ALL`,
  ],
  [
    'districts by their number',
    `SELECT ?number (SUM(?area) AS ?total) { ?field land:district ?district ; ${AREA}
      BIND (xsd:integer(STRAFTER(?district, " ")) AS ?number) FILTER (?number > 9) } GROUP BY ?number`,
    'SELECT district[10:]::INTEGER AS number, sum(area) AS total FROM fields WHERE number > 9 GROUP BY ALL',
  ],
  [
    'lengths of ids',
    `SELECT ?length ${COUNT} { ?field a fg:Field ; dct:identifier ?id } GROUP BY (STRLEN(?id) AS ?length)`,
    'SELECT length(id) AS length, count(*) AS n FROM fields GROUP BY ALL',
  ],
  [
    'URIs that end alike',
    'SELECT ?field { ?field a fg:Field FILTER (STRENDS(STR(?field), "31415")) }',
    `SELECT id AS field FROM fields WHERE id LIKE '%31415'`,
  ],
  [
    'ids that occur twice',
    `SELECT ${COUNT} { SELECT ?id { ?field a fg:Field ; dct:identifier ?id } GROUP BY ?id HAVING (COUNT(?field) > 1) }`,
    'SELECT count(*) - count(DISTINCT id) AS n FROM fields',
  ],
  [
    'different keys that are put together',
    `SELECT (COUNT(DISTINCT CONCAT(?holding, "/", ?code)) AS ?n) { ?field land:holding ?holding ; fg:cropCode ?code }`,
    'SELECT count(*) AS n FROM (SELECT DISTINCT holding, crop FROM fields)',
  ],
  [
    'combinations that occur',
    `SELECT DISTINCT ?district ?soil ?name { ?field land:district ?district ; land:soil ?soil ; fg:cropName ?name ;
      land:organic true FILTER (?soil NOT IN ("clay", "loam")) }`,
    `SELECT DISTINCT district, soil, name FROM fields WHERE organic AND soil NOT IN ('clay', 'loam')`,
  ],
  [
    'the most like a wish',
    `SELECT ?field { ?field land:slope ?slope ; land:altitude ?altitude ; ${AREA} }
      ORDER BY (ABS(?slope - 4) + ABS(?altitude - 300) / 10 + ABS(?area - 12000) / 1000) LIMIT 25`,
    'SELECT id AS field FROM fields ORDER BY abs(slope - 4) + abs(altitude - 300) / 10 + abs(area - 12000) / 1000 LIMIT 25',
  ],
  [
    'an order by three keys, one of them optional',
    `SELECT ?id { ?field land:altitude ?altitude ; dct:identifier ?id OPTIONAL { ?field land:soil ?soil } }
      ORDER BY ?soil DESC(?altitude) ?id LIMIT 50`,
    'SELECT id FROM fields ORDER BY soil NULLS FIRST, altitude DESC, id LIMIT 50',
  ],
  [
    'the holding of a field, by a path',
    `SELECT ?other { ?field dct:identifier "P54321" ; land:holding/^land:holding ?other }`,
    `SELECT id AS other FROM fields WHERE holding = (SELECT holding FROM fields WHERE id = 'P54321')`,
  ],
  [
    'values of a choice of properties',
    `SELECT ?value ${COUNT} { ?field land:soil|land:district ?value } GROUP BY ?value`,
    `SELECT value, count(*) AS n FROM (SELECT unnest([soil, district]) AS value FROM fields)
      WHERE value IS NOT NULL GROUP BY value`,
  ],
  [
    'crops that no organic field of a district has',
    `SELECT ?code { ?crop a skos:Concept ; skos:notation ?code FILTER EXISTS { [] fg:crop ?crop }
      FILTER NOT EXISTS { [] fg:crop ?crop ; land:organic true ; land:district "District 1" ; land:soil "peat" } }`,
    `SELECT crop AS code FROM fields EXCEPT SELECT crop FROM fields WHERE organic AND district = 'District 1' AND soil = 'peat'`,
  ],
  [
    'the fullest cells',
    `SELECT ?cell ${COUNT} { ?field fg:cell ?cell ; land:organic true } GROUP BY ?cell ORDER BY DESC(?n) ?cell LIMIT 20`,
    `SELECT format('{:x}', cell) AS cell, count(*) AS n FROM fields WHERE organic GROUP BY ALL ORDER BY n DESC, cell LIMIT 20`,
  ],
  [
    'a download of some 25,000 rows',
    `SELECT ?field ?name ?slope ?area { ?field land:organic true ; land:soil "silt" ; fg:cropName ?name ; land:slope ?slope ; ${AREA} }`,
    `SELECT id AS field, name, slope, area FROM fields WHERE organic AND soil = 'silt'`,
  ],
];

export const FURTHER: Question[] = ASKED.map(([name, sparql, sql]) => ({ name, sparql, sql }));
