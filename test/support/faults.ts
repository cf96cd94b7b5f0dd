import { ingest } from '../../src/index.js';
import { tempFile } from './files.js';
import { get, newData } from './product.js';

export const FAULT_PROLOGUE = 'PREFIX : <urn:x:> PREFIX xsd: <http://www.w3.org/2001/XMLSchema#> ';

export const FAULT_DATA = {
  one: '@prefix : <urn:x:> . :a :p :b ; :q :b ; :n 1 ; :k "x" . :b :n 2 ; :k "x" ; :flag true .',
  two: '@prefix : <urn:x:> . :c :p :d ; :n 5 ; :k "y" .',
};

export async function faultData() {
  const data = newData();
  await ingest(
    Object.entries(FAULT_DATA).map(([name, text]) => tempFile(text, `${name}.ttl`)),
    { data },
  );
  return data;
}

const DATASET = Object.keys(FAULT_DATA).flatMap((name) =>
  ['default', 'named'].map((role) => [`${role}-graph-uri`, `http://example.org/id/graph/${name}`]),
);

/** The rows on one line, with short names, and sorted unless the query orders them. */
export function rowsOfCsv(query: string, csv: string) {
  const rows = csv
    .replace(/urn:x:|http:\/\/example.org\/id\/graph\//g, '')
    .split('\r\n')
    .slice(1, -1);
  return (/ORDER BY [^{}]*$/.test(query) ? rows : rows.sort()).join(' ');
}

/** Asks a server whose base is http://example.org/. */
export async function rowsAt(url: string, query: string) {
  const body = new URLSearchParams([['query', FAULT_PROLOGUE + query], ...DATASET]);
  const response = await get(`${url}sparql`, 'text/csv', { method: 'POST', body });
  return response.ok ? rowsOfCsv(query, await response.text()) : response.text();
}

const values = (...expressions: string[]) =>
  `SELECT ${expressions.map((text, i) => `(${text} AS ?x${i})`).join(' ')} {}`;

/** A query that npm's Oxigraph gets wrong, and its right rows. */
export const FAULTS: Record<string, [query: string, rows: string]> = {
  'operators group from the left': [values('10-3-2', '50/200*100', '10 - 3 + 2', '64/4/2'), '5,25,9,8'],
  'zero multiplies and divides decimals': [values('0*1.5', '0/2.5', '0.0*0', '1.5/0'), '0,0,0,'],
  'a product has more than 18 places': [
    values('(1/3)*0.5', '-12.5*(2/3)', '0.0000000001*0.0000000001'),
    '0.166666666666666666,-8.333333333333333325,0',
  ],
  'a large number is divided by a long one': [
    values('1000/0.333333333333333333', '(12345+1/3)/(12345+1/3)'),
    '3000.000000000000003,1',
  ],
  'a constant has more than 18 places': [
    'SELECT (2 * ?pi AS ?x) (3 < 3.14159265358979323846 AS ?y) { BIND (3.14159265358979323846 AS ?pi) }',
    '6.283185307179586476,true',
  ],
  'a negative number is rounded': [values('ROUND(-2.55)', 'ROUND(-2.5e0)', 'ROUND(-2.5)', 'ROUND(2.5)'), '-3,-2,-2,3'],
  'a double is cast': [
    'SELECT (COUNT(*) AS ?n) { VALUES ?i { 10001 10002 10003 20101 20103 98765 } FILTER (xsd:integer(?i * 1e0) = ?i && xsd:decimal(?i * 1e0) = ?i) }',
    '6',
  ],
  'a text with spaces or many places is cast': [
    values(
      'xsd:integer(" 12 ")',
      'xsd:double(" 1.5")',
      'xsd:decimal("0.1234567890123456789012")',
      'xsd:integer("1.5")',
    ),
    '12,1.5,0.123456789012345678,',
  ],
  'NaN is compared': [
    'SELECT (?n < 1 AS ?a) (?n >= ?n AS ?b) (IF(?n > 1, 1, 2) AS ?c) { BIND (0e0/0 AS ?n) }',
    'false,false,2',
  ],
  'a duration is added to a time': [
    'SELECT (?t + ?d AS ?a) (?d + ?t AS ?b) { VALUES (?t ?d) { ("2024-02-28"^^xsd:date "P1D"^^xsd:dayTimeDuration) } }',
    '2024-02-29,2024-02-29',
  ],
  'times with and without a zone may be equal': [
    values('"2024-01-01"^^xsd:date != "2024-01-01Z"^^xsd:date', '"2024-01-01"^^xsd:date != "2025-01-01Z"^^xsd:date'),
    ',true',
  ],
  'nothing is in an empty list': [values(':a IN ()', ':a NOT IN ()'), 'false,true'],
  'a text with a language is true': [values('IF("a"@en, 1, 2)', '!""@en'), '1,true'],
  'a substring starts anywhere': [
    values(
      'SUBSTR("12345", 0, 3)',
      'SUBSTR("12345", -3, 5)',
      'SUBSTR("12345", 5, -3)',
      'SUBSTR("12345", 1.5, 2.6)',
      'SUBSTR("12345", 0)',
    ),
    '12,1,,234,12345',
  ],
  'a replacement has groups and dollars': [
    values('REPLACE("1", "(1)", "$1st")', 'REPLACE("a", "a", "\\\\$")', 'REPLACE("a", "(a)", "$12")'),
    '1st,$,a2',
  ],
  'a class is subtracted from another': [
    values('REPLACE("abc", "[a-z-[b]]", "x")', 'REGEX("&", "[a&&b]")'),
    'xbx,true',
  ],
  'a blank node belongs to one solution': [
    'SELECT (COUNT(DISTINCT ?b) AS ?n) { ?s :n ?o BIND (BNODE("a b") AS ?b) BIND (BNODE("a b") AS ?c) FILTER (?b = ?c) }',
    '3',
  ],
  'numbers are in order among texts': ['SELECT ?x { VALUES ?x { 10 "5x" 9 } } ORDER BY ?x', '5x 9 10'],
  'the greatest number is found among texts': ['SELECT (MAX(?x) AS ?m) { VALUES ?x { 10 "5x" 9 } }', '10'],
  'a key of GROUP BY has a new name': ['SELECT ?key (COUNT(*) AS ?n) { ?s :k ?k } GROUP BY (?k AS ?key)', 'x,2 y,1'],
  'SELECT reads its own aggregate': ['SELECT (SUM(?n) AS ?sum) (?sum / 2 AS ?half) { ?s :n ?n }', '8,4'],
  'COUNT passes over errors': ['SELECT (COUNT(1 / (?n - 1)) AS ?count) { ?s :n ?n }', '2'],
  'COUNT(DISTINCT *) sees no blank node': ['SELECT (COUNT(DISTINCT *) AS ?n) { [] :k ?k }', '2'],
  'GROUP_CONCAT joins anything that has a text': [
    'SELECT (GROUP_CONCAT(?s) AS ?a) (GROUP_CONCAT(?n) AS ?b) (GROUP_CONCAT(DISTINCT ?l) AS ?c) { :c :n ?n VALUES (?s ?l) { (:a "1"@en) (:a 1) (:a 1) } }',
    'a a a,5 5 5,1 1',
  ],
  'an aggregate over nothing has a row': ['SELECT (COUNT(*) AS ?n) { ?s ?p ?o FILTER (false) }', '0'],
  'TRUE is true': ['SELECT ?s { ?s :flag TRUE }', 'b'],
  'a subquery runs in each graph': [
    'SELECT ?g ?s { GRAPH ?g { SELECT ?s { ?s :n ?n } ORDER BY DESC(?n) LIMIT 1 } }',
    'one,b two,c',
  ],
  'a MINUS does not share the graph': ['SELECT ?s { GRAPH ?g { ?s :n ?n MINUS { ?x :p ?y } } }', 'a b c'],
  'the patterns in a graph do not see its variable': [
    'SELECT ?s (BOUND(?inner) AS ?b) { GRAPH ?g { ?s :flag ?o BIND (?g AS ?inner) } }',
    'b,false',
  ],
  'a graph that is not there has no solution': ['SELECT (COUNT(*) AS ?n) { GRAPH :none { VALUES ?x { 1 } } }', '0'],
  'a path of no steps leads from any constant to itself': [
    'SELECT ?o { { :none :p* ?o } UNION { ?o :p? :other } UNION { :a :p* ?o } }',
    'a b none other',
  ],
  'each alternative of a path counts': ['SELECT ?o { :a :p|:q ?o }', 'b b'],
  'a filter does not see into a subquery': [
    'SELECT ?s { { SELECT ?s { ?s :n ?n } } FILTER (NOT EXISTS { ?s :n ?m . :c :n ?n }) }',
    '',
  ],
  'a filter in a group does not see out of an OPTIONAL': [
    'SELECT ?s ?k { ?s :n ?n OPTIONAL { { ?s :k ?k FILTER (?n > 1) } } }',
    'a, b, c,',
  ],
  'an OPTIONAL does not see what follows it': [
    'SELECT ?s ?x { ?s :k ?k OPTIONAL { ?x :n 2 MINUS { ?x :k ?k } } :c :k ?k }',
    'c,',
  ],
  'a subquery in an OPTIONAL is sliced once': [
    'SELECT ?s ?n { ?s :k ?k OPTIONAL { SELECT ?s ?n { ?s :n ?n } ORDER BY ?n LIMIT 1 } ?s :flag true }',
    'b,',
  ],
  'a BIND in an EXISTS agrees with the solution': ['SELECT ?s { ?s :n ?n FILTER EXISTS { BIND (2 AS ?n) } }', 'b'],
};
