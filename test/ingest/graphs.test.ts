import { expect, it } from 'vitest';
import { ingest, removeCollection } from '../../src/index.js';
import { squares, tempFile } from '../support/files.js';
import { get, ingestContent, newData, select, startServer } from '../support/product.js';
import { checkLinkedData } from '../support/rdf.js';

const RDF = 'http://www.w3.org/1999/02/22-rdf-syntax-ns#';
const XML = `<rdf:RDF xmlns:rdf="${RDF}" xmlns:x="urn:x:"><rdf:Description rdf:about="urn:x:a"><x:name>Åmose</x:name></rdf:Description></rdf:RDF>`;

it('any RDF syntax becomes a graph, whatever the file is called', async () => {
  const contents = [
    '# Regions\n@prefix x: <urn:x:> . x:a x:name "Åmose" .',
    '\ufeffPREFIX x: <urn:x:>\r\nx:g { x:a x:name "Åmose" }',
    '<urn:x:a> <urn:x:name> "\\u00C5mose" .\n',
    '<urn:x:a> <urn:x:name> "Åmose" <urn:x:g> .\n',
    XML,
    Buffer.from(`<?xml version="1.0" encoding="ISO-8859-1"?>${XML}`, 'latin1'),
    { '@context': { name: 'urn:x:name' }, '@id': 'urn:x:a', name: 'Åmose' },
  ];
  const data = newData();
  await ingest(
    contents.map((content, i) => tempFile(content, `g${i}.dat`)),
    { data },
  );
  const { url } = await startServer(data, { limits: { workers: 1 } });
  for (const i of contents.keys())
    expect(await (await get(`${url}dump/g${i}.nt`)).text()).toBe('<urn:x:a> <urn:x:name> "Åmose" .\n');
  expect(await select(url, 'SELECT ?name { ?s <urn:x:name> ?name }')).toEqual([{ name: 'Åmose' }]);
});

it('a graph can be looked up, its hierarchy takes effect on its own data and on the fields, and it can be removed', async () => {
  const { data } = await ingestContent(squares(3));
  const turtle = `@prefix : <urn:x:> . @prefix geo: <http://www.opengis.net/ont/geosparql#> . @prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .
    :Bog rdfs:subClassOf :Wetland . :Wetland rdfs:subClassOf :Land . geo:Feature rdfs:subClassOf :Land .
    :outline rdfs:subPropertyOf geo:hasGeometry . :wkt rdfs:subPropertyOf geo:asWKT .
    <#bog> a :Bog ; :outline [ :wkt "POINT (5.0025 52.0005)"^^geo:wktLiteral ] ; rdfs:comment "a <#bog> .\\n" .`;
  await ingest([tempFile(turtle, 'Protected Areas.ttl')], { data });
  const { url, service } = await startServer(data, { limits: { workers: 1 } });
  expect(await select(url, 'SELECT ?land { ?land a <urn:x:Land> }')).toHaveLength(4);
  const query =
    'SELECT ?bog ?id ?note { ?bog a <urn:x:Wetland> ; rdfs:comment ?note ; geo:sfWithin [ dct:identifier ?id ] }';
  expect(await select(url, query)).toEqual([
    { bog: `${url}id/graph/protected-areas#bog`, id: '2', note: 'a <#bog> .\n' },
  ]);
  const stated = new URLSearchParams({
    query: 'SELECT * { { ?s a <urn:x:Land> } UNION { ?s geo:sfEquals ?o } }',
    infer: 'false',
  });
  expect((await (await get(`${url}sparql?${stated}`)).json()).results.bindings).toEqual([]);

  await ingest([tempFile(turtle.replace('geo:Feature rdfs:subClassOf :Land .', ''), 'Protected Areas.ttl')], { data });
  await service.settled();
  expect(await checkLinkedData(url, expect)).toHaveLength(3);
  removeCollection(data, 'protected-areas');
  await service.settled();
  expect(await select(url, 'SELECT ?land { ?land a <urn:x:Land> }')).toEqual([]);
});

it.each([
  ['@prefix x: <urn:x:> .\nx:a x:b y:c .', 'x.ttl', /x.ttl cannot be read as RDF.*line 2/],
  ['@prefix x: <urn:x:> .', 'x.ttl', /holds no triples/],
  ['<urn:x:a> <urn:x:b> <urn:x:c> .', 'fields.nt', /cannot name both a collection and an RDF graph/],
  [`<!DOCTYPE r [<!ENTITY a "x"><!ENTITY b "&a;&a;">]>${XML}`, 'x.rdf', /entity by several others/],
])('a bad RDF file (%#) is refused with its cause', async (content, name, message) => {
  const { data } = await ingestContent(squares(1));
  await expect(ingest([tempFile(content, name)], { data })).rejects.toThrow(message);
});
