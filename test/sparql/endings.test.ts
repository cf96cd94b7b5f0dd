import { Store } from 'oxigraph';
import { expect, it } from 'vitest';
import { RDF_FORMATS } from '../../src/rdf/write/formats.js';
import { endsWhole } from '../../src/sparql/engines/disk/endings.js';
import { RESULT_FORMATS } from '../../src/sparql/request.js';

const TABLES = [
  'SELECT * { VALUES ?x { 1 "a" UNDEF } }',
  'SELECT * { VALUES ?x { <urn:x:a> } }',
  'SELECT ?x { FILTER (false) }',
  'SELECT * {}',
  'ASK {}',
];
const GRAPHS = ['CONSTRUCT { <urn:x:a> a <urn:x:b> ; <urn:x:p> 1, "a"@en, [] } {}', 'CONSTRUCT {} {}'];
const MESSAGES = ['The service <urn:x:a>', 'No such thing: [1]', 'Not a geometry: {}', 'It is true'];

it.each([
  ...RESULT_FORMATS.map(({ mediaType }) => [mediaType, TABLES] as const),
  ...RDF_FORMATS.map(({ mediaType }) => [mediaType, GRAPHS] as const),
])("Oxigraph's %s is whole, unless it ends in a message", (mediaType, queries) => {
  for (const query of queries) {
    const result = new Store().query(query, { results_format: mediaType }) as string;
    expect(endsWhole(result, mediaType), result).toBe(true);
    for (const message of MESSAGES) expect(endsWhole(result.slice(0, -3) + message, mediaType), message).toBe(false);
  }
});
