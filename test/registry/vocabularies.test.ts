import { DOMParser } from '@xmldom/xmldom';
import fc from 'fast-check';
import { beforeAll, describe, expect, it } from 'vitest';
import { hcatChain } from '../../src/fields/hcat.js';
import { licenseGroup, spdxId } from '../../src/fields/licenses.js';
import { addVocabulary, ingest } from '../../src/index.js';
import { sanitised } from '../../src/registry/description.js';
import { changeVersions } from '../../src/store/vocabularies.js';
import { feature, featureCollection, square, tempFile } from '../support/files.js';
import { cli, get, getJson, newData, select, startServer } from '../support/product.js';
import { checkLinkedData, fetchRdf, lines, RDF_TYPES } from '../support/rdf.js';

const SOILS = 'code,label,label_de,broader,colour\n01,Mineral,Mineralböden,,grey\na/1 +,Clay,Ton,01,red\n';
const SKOS = `@prefix skos: <http://www.w3.org/2004/02/skos/core#> . @prefix dct: <http://purl.org/dc/terms/> . @prefix : <https://example.org/food/> .
  :scheme a skos:ConceptScheme ; dct:title "Lebensmittel"@de, "Foods"@en ; dct:license <https://creativecommons.org/licenses/by-nc/4.0/> ; dct:creator [ dct:title "An office" ] .
  :food a skos:Concept ; skos:prefLabel "Food"@en ; skos:inScheme :scheme ; skos:narrower :grain ; skos:broader :grain .
  :grain a skos:Concept ; skos:prefLabel "Grain"@en ; skos:inScheme :scheme ; skos:closeMatch <https://fields.example/id/concept/hcat/3301010000> .`;

let data: string;
let server;
const at = (path: string) => server.url + path;
const page = async (path: string) => (await get(at(path), 'text/html')).text();

beforeAll(async () => {
  data = newData();
  const crops = [
    ['W', 3301010101, 'winter_common_soft_wheat'],
    ['B', 3301010402],
    ['G', 3302000000],
    ['W', 3301010101],
  ];
  const fields = crops.map(([code, hcat, name], n) =>
    feature(`${n}`, { 'crop:code': code, 'hcat:code': hcat, 'hcat:name': name, category: ['economic'] }, square(n)),
  );
  await ingest([tempFile(featureCollection(fields))], { data });
  server = await startServer(data, { limits: { workers: 1 } });
  await addVocabulary(tempFile(SOILS, 'soils.csv'), {
    data,
    title: 'Soil types',
    license: 'cc by 4',
    description: '<b>Soils<script>x</script>',
  });
  await addVocabulary(tempFile(SOILS.replace('Clay', 'Loam').replace('a/1 +', '02'), 'soils.csv'), {
    data,
    slug: 'soil-types',
  });
  await addVocabulary(tempFile(SOILS.replace('Clay', 'Secret'), 'soils.csv'), {
    data,
    slug: 'soil-types',
    title: 'Secret',
    status: 'draft',
  });
  await addVocabulary(tempFile(SOILS.replace('Clay', 'Secret'), 'secret.csv'), { data, status: 'draft' });
  await addVocabulary(tempFile(SKOS.replace('https://fields.example/', server.url), 'food.ttl'), { data });
  await addVocabulary(tempFile('HCAT3_name,HCAT3_code\ncereal,3301010000\nbarley,3301010400\n', 'list.csv'), { data });
  await server.service.settled();
});

describe('the registry', () => {
  it('lists versions with their graphs, and the built-in schemes, the same in JSON and XML', async () => {
    const { vocabularies } = await getJson(at('vocabularies'));
    expect(vocabularies.map(({ slug }) => slug).sort()).toEqual([
      'category',
      'determination-method',
      'fields-crops',
      'foods',
      'hcat',
      'soil-types',
    ]);
    expect(vocabularies.find(({ slug }) => slug === 'soil-types')).toMatchObject({
      title: 'Soil types',
      description: '<b>Soils</b>',
      licenseGroup: 'open',
      versions: [
        { slug: '1', current: false },
        { slug: '2', current: true, graph: at('vocabularies/soil-types/2') },
      ],
    });
    const xml = new DOMParser().parseFromString(
      await (await get(at('vocabularies'), 'application/xml')).text(),
      'text/xml',
    );
    expect([...xml.getElementsByTagName('vocabulary')].map((element) => element.getAttribute('description'))).toEqual(
      vocabularies.map(({ description = null }) => description),
    );
  });

  it.each([
    ['q=MINERALBODEN', ['soil-types']],
    ['license=non-commercial', ['foods']],
    ['status=deprecated', []],
    ['q=secret', []],
  ])('finds %s', async (query, slugs) => {
    expect((await getJson(at(`vocabularies?${query}`))).vocabularies.map(({ slug }) => slug)).toEqual(slugs);
  });

  it('serves no draft, and SPARQL has the current version', async () => {
    for (const path of [
      'vocabularies/secret',
      'vocabularies/soil-types/3',
      'vocabularies/soil-types/3.ttl',
      'id/concept/secret/01',
    ])
      expect((await get(at(path))).status).toBe(404);
    expect(await select(server.url, 'SELECT * { ?s ?p ?o FILTER (REGEX(STR(?o), "secret|clay", "i")) }')).toEqual([]);
    expect(
      await select(
        server.url,
        'SELECT ?label { GRAPH <vocabularies/soil-types/2> { ?c skos:broader/skos:notation "01" ; skos:prefLabel ?label } } ORDER BY STR(?label)',
      ),
    ).toEqual([{ label: 'Loam' }, { label: 'Ton' }]);
  });

  it('keeps an earlier version, and a concept that only that has', async () => {
    const concept = at('id/concept/soil-types/a%2F1%20%2B');
    const graphs = await Promise.all(
      ['ttl', 'nt', 'jsonld', 'rdf'].map((extension, i) =>
        fetchRdf(at(`vocabularies/soil-types/1.${extension}`), RDF_TYPES[i]),
      ),
    );
    for (const graph of graphs) expect(lines(graph)).toEqual(lines(graphs[0]!));
    expect(lines(graphs[0]!)).toContain(`${concept} http://www.w3.org/2004/02/skos/core#prefLabel "Ton"@de`);
    expect(lines(await fetchRdf(concept)).join()).toContain('owl#deprecated "true"');
  });

  it('leaves no dead IRI, and no triple in two graphs', async () => {
    expect(await checkLinkedData(server.url, expect)).toHaveLength(4);
    expect(
      await select(server.url, 'SELECT * { GRAPH ?a { ?s ?p ?o } GRAPH ?b { ?s ?p ?o } FILTER (?a != ?b) }'),
    ).toEqual([]);
  });

  it('refuses to change a published version, and publishes, deprecates and removes from the command line', async () => {
    const folder = newData();
    const vocab = async (...args: string[]) => Object.values(await cli('vocab', ...args, '--data', folder)).join(' ');
    expect(await vocab('add', tempFile(SOILS, 'soils.csv'), '--version', 'V 1.0', '--status', 'draft')).toMatch(
      /^0 Vocabulary soils, version v-1-0: 2 concepts.\nThese columns are not read: "colour"/,
    );
    expect(() => changeVersions(folder, 'soils', undefined, 'deprecated')).toThrow('It has v-1-0 (draft)');
    changeVersions(folder, 'soils', undefined, 'published');
    await expect(
      addVocabulary(tempFile(`${SOILS}3,Peat`, 'soils.csv'), { data: folder, version: 'V 1.0' }),
    ).rejects.toThrow('is published, and cannot change');
    expect(await vocab('deprecate', 'soils')).toContain('Version v-1-0 of soils is deprecated.');
    expect(await vocab('list')).toMatch(/soils +v-1-0 +deprecated +2/);
    expect(changeVersions(folder, 'soils', undefined, undefined)).toEqual(['v-1-0']);
    expect(() => changeVersions(folder, 'soils', undefined, 'published')).toThrow('There is no vocabulary "soils"');
  });

  it.each([
    ['code,label\n1,a\n1,b', /line 3: the code "1" stands on line 2 too/],
    ['code,label\n,a', /line 2: the row has no code/],
    ['code,label,exactMatch\n1,a,javascript:x', /line 2: "javascript:x" is not an IRI/],
    ['a,b\n1,2', /--code-column and --label-column/],
    ['<urn:a> <urn:b> <urn:c> .', /nothing in it is a skos:Concept/],
  ])('names what is wrong with %j', async (content, message) => {
    await expect(addVocabulary(tempFile(content, 'list'), { data: newData() })).rejects.toThrow(message);
  });

  it('reads a code list as a spreadsheet saves it', async () => {
    const saved = Buffer.from(
      `\ufeffSoils;;\r\n\r\n${SOILS.replaceAll(',', ';').replaceAll('\n', '\r\n').replace('code;label', 'CODE;Label')}`,
      'utf16le',
    );
    const [plain, other] = await Promise.all(
      [SOILS, saved].map((content) => addVocabulary(tempFile(content, 'soils.csv'), { data: newData() })),
    );
    expect(other!.sha256).toBe(plain!.sha256);
  });
});

describe('crops', () => {
  it("have a chain that follows from HCAT's digits", () => {
    expect(hcatChain('3301011002')).toEqual([
      '3301011002',
      '3301011000',
      '3301010000',
      '3301000000',
      '3300000000',
      '3000000000',
    ]);
    expect(hcatChain('3301100000').slice(0, 2)).toEqual(['3301100000', '3301000000']);
  });

  it('are named by the added list, else by the data, and link to HCAT and AGROVOC', async () => {
    const labels = await select(
      server.url,
      'SELECT ?label { <id/concept/fields-crops/W> skos:broadMatch/skos:broader* ?class . ?class skos:notation ?code ; skos:prefLabel ?label } ORDER BY DESC(?code) LIMIT 3',
    );
    expect(labels.map(({ label }) => label)).toEqual(['winter_common_soft_wheat', '3301010100', 'cereal']);
    expect(
      await select(
        server.url,
        'SELECT (COUNT(*) AS ?n) { ?field fg:hcat/skos:broader*/skos:closeMatch <http://aims.fao.org/aos/agrovoc/c_1474> }',
      ),
    ).toEqual([{ n: '3' }]);
  });

  it.each([
    [
      'id/concept/hcat/3301010000',
      3,
      /Barley<\/a> <span class="hint">0.76.ha.*cereals<\/a> <span class="hint">AGROVOC, model-labelled/s,
    ],
    ['id/concept/fields-crops/W', 2, /A kind of.*Winter common soft wheat/s],
    ['id/concept/category/economic', 4, /items\?category=economic/],
    ['concept?iri=https://example.org/food/food', 3, /href="\/concept\?iri=[^"]*grain">Grain/],
  ])('%s has a page with its %i fields, its tree and its matches', async (path, fields, pattern) => {
    const html = await page(path);
    expect(html).toContain(`<dt>Fields</dt><dd>${fields}</dd>`);
    expect(html).toMatch(pattern);
  });
});

it.each([
  ['CC BY 4.0', 'CC-BY-4.0', 'open'],
  ['Creative Commons Attribution-NonCommercial 4.0 International', 'CC-BY-NC-4.0', 'non-commercial'],
  ['cc-by-nc-nd-4', 'CC-BY-NC-ND-4.0', 'non-derivative'],
  ['CC-0', 'CC0-1.0', 'open'],
  ['dl-de/by-2-0', 'DL-DE-BY-2.0', 'open'],
  ['Datenlizenz Deutschland – Zero – Version 2.0', 'DL-DE-ZERO-2.0', 'open'],
  ['Licence Ouverte 2.0', 'etalab-2.0', 'open'],
  ['Open Government Licence v3.0', 'OGL-UK-3.0', 'open'],
  ['Apache License, Version 2.0', 'Apache-2.0', 'open'],
  ['CC-BY', undefined, 'open'],
  ['Ask us', undefined, 'unknown'],
  [undefined, undefined, 'none'],
])('the licence %s is %s, and %s', (name, id, group) => {
  expect([spdxId(name), licenseGroup(name)]).toEqual([id, group]);
});

it('a description keeps only formatting, and is well-formed', () => {
  const pieces = [
    '<b>',
    '</ul>',
    '<li>',
    '<a href="javascript:x" onclick=x>',
    '<a href=https://example.org>',
    '<img src=x onerror=x>',
    '<script>',
    '</script>',
    '<svg/',
    '<!--',
    '&',
    '"',
    'text',
    '<br>',
    '</div>',
  ];
  fc.assert(
    fc.property(fc.array(fc.constantFrom(...pieces)), (parts) => {
      const strict = new DOMParser({ onError: (_, message) => expect.unreachable(message) });
      for (const element of strict
        .parseFromString(`<p>${sanitised(parts.join('')).html}</p>`, 'text/xml')
        .getElementsByTagName('*')) {
        expect(
          element.tagName + [...element.attributes].map(({ name, value }) => ` ${name}=${value}`).join(''),
        ).toMatch(/^(p|b|li|br|a( href=https:\S+)? rel=nofollow)$/);
      }
    }),
  );
});
