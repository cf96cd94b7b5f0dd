import { hash } from 'node:crypto';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { beforeAll, describe, expect, it } from 'vitest';
import { changeRelease, link } from '../../src/index.js';
import { box, feature, featureCollection, polygon, square, tempFile } from '../support/files.js';
import { askOai, harvest } from '../support/oai.js';
import { cli, get, ingestContent, select, startServer } from '../support/product.js';
import { checkLinkedData, fetchRdf, irisIn, lines } from '../support/rdf.js';

const nextSecond = () => sleep(1010 - (Date.now() % 1000));
const crop = (code: string, more = {}) => ({ 'crop:code': code, ...more });

describe('a second release', () => {
  const turned = polygon(square(0).coordinates[0]!.toReversed());
  const FIRST = [
    feature('kept', { a: 1, b: 2 }),
    feature('resown', crop('1'), square(1)),
    feature('moved', {}, square(2)),
    feature('gone/1', crop('old', { 'hcat:code': 3302000000, only: 'here' }), square(3)),
  ];
  const SECOND = [
    feature('new', { secret: 'swordfish' }, square(5)),
    feature('moved', {}, square(4)),
    feature('resown', crop('2'), square(1)),
    feature('kept', { b: 2, a: 1 }, turned),
  ];
  let data: string;
  let server;
  let ids: string[];
  let times: string[];
  let report;
  const at = (path: string) => server.url + path;
  const stamps = async () =>
    Object.fromEntries(
      (await harvest(server.url)).map(({ id, stamp, deleted }) => [
        id.split('/').at(-1),
        `${times.findLastIndex((time) => Date.parse(time) <= Date.parse(stamp))}${deleted ? ' deleted' : ''}`,
      ]),
    );

  beforeAll(async () => {
    times = [new Date().toUTCString()];
    const first = await ingestContent(featureCollection(FIRST));
    data = first.data;
    await nextSecond();
    times.push(new Date().toUTCString());
    const second = await ingestContent(featureCollection(SECOND), { data });
    [report, ids] = [second.report, [first.info.id, second.info.id]];
    server = await startServer(data, { limits: { workers: 1 } });
  });

  it('reports what it adds, changes and retires, and the same fields again change nothing', async () => {
    expect(report.collections[0].changes).toEqual({ added: 1, changed: 2, retired: 1 });
    const again = await ingestContent(featureCollection(SECOND.toReversed()), { data });
    expect(again.report.collections[0]).toMatchObject({ kept: true, release: ids[1] });
    expect(
      readdirSync(join(data, 'releases/fields'))
        .map((name) => name.split('.')[1])
        .sort(),
    ).toEqual(['gpkg', 'gpkg', 'records']);
  });

  it('is all that SPARQL holds, with its provenance', async () => {
    expect(
      (await select(server.url, 'SELECT ?id { ?f a fg:Field ; dct:identifier ?id } ORDER BY ?id')).map(({ id }) => id),
    ).toEqual(['kept', 'moved', 'new', 'resown']);
    expect(
      await select(
        server.url,
        'SELECT ?old ?sum { ?c dcat:hasCurrentVersion [ prov:wasRevisionOf ?old ; fg:retiredCount 1 ; prov:wasGeneratedBy/prov:used/schema:sha256 ?sum ] }',
      ),
    ).toEqual([
      { old: at(`id/release/fields/${ids[0]}`), sum: hash('sha256', JSON.stringify(featureCollection(SECOND))) },
    ]);
    expect(await checkLinkedData(server.url, expect)).toHaveLength(4);
  });

  it("leaves a retired field's URI answering, and every IRI in its last state", async () => {
    const quads = await fetchRdf(at('id/field/fields/gone%2F1'));
    expect(lines(quads).join()).toMatch(/#only "here".*retiredIn.*invalidatedAtTime/);
    for (const iri of irisIn(quads, server.url))
      expect(
        (await fetchRdf(iri)).map(({ subject }) => subject.value),
        iri,
      ).toContain(iri);
    expect(await (await get(at('id/field/fields/gone%2F1'), 'text/html')).text()).toContain(
      'This field was retired on',
    );
    expect(await (await get(at('id/field/fields/resown'), 'text/html')).text()).toMatch(
      /History.*Changed.*crop:code: 1 to 2.*Added/s,
    );
  });

  it('gives past states by Memento', async () => {
    const asOf = (time: string, path = 'id/field/fields/resown') =>
      get(at(path), 'text/turtle', { headers: { 'accept-datetime': time } });
    const mementos = [
      ...(await (await get(at('timemap/fields/resown'))).text()).matchAll(
        /<(.*)>; rel="\w+ memento"; datetime="(.*?)"/g,
      ),
    ];
    expect(mementos).toHaveLength(2);
    for (const [time, state] of [
      ['Mon, 01 Jan 2001 00:00:00 GMT', 0],
      [mementos[0]![2]!, 0],
      [mementos[1]![2]!, 1],
    ] as const) {
      const response = await asOf(time);
      expect([response.url, response.headers.get('memento-datetime')]).toEqual(mementos[state]!.slice(1));
      expect(response.headers.get('link')).toContain(`<${at('id/field/fields/resown')}>; rel="original timegate"`);
      expect(await response.text()).toContain(`fg:cropCode "${state + 1}"`);
    }
    expect((await get(at('id/field/fields/resown'), '*/*', { redirect: 'manual' })).headers.get('vary')).toContain(
      'accept-datetime',
    );
    expect([(await asOf('yesterday')).status, (await asOf(times[0]!, 'doc/field/fields/gone%2F1.nt')).url]).toEqual([
      400,
      at(`memento/fields/${ids[0]}/gone%2F1.nt`),
    ]);
  });

  it("moves only the changed records' datestamps in OAI-PMH", async () => {
    expect(await stamps()).toEqual({
      fields: '1',
      kept: '0',
      moved: '1',
      new: '1',
      resown: '1',
      'gone%2F1': '1 deleted',
    });
    expect(await harvest(server.url, `from=${new Date(times[1]!).toISOString().replace('.000', '')}`)).toHaveLength(5);
    const { headers, all } = await askOai(
      server.url,
      `verb=GetRecord&metadataPrefix=rdf&identifier=${encodeURIComponent(at('id/field/fields/gone%2F1'))}`,
    );
    expect([headers[0]!.deleted, all('metadata')]).toEqual([true, []]);
  });

  it('can be withdrawn, published again, and deleted for good', async () => {
    const status = async (path: string) => (await get(at(path))).status;
    await nextSecond();
    times.push(new Date().toUTCString());
    expect((await cli('withdraw', 'fields', ids[1]!, '--data', data)).stdout).toContain(
      `${ids[0]} is now current: 1 added, 2 changed, 1 retired.`,
    );
    await server.service.settled();
    expect(await stamps()).toEqual({
      fields: '2',
      kept: '0',
      moved: '2',
      new: '2 deleted',
      resown: '2',
      'gone%2F1': '2',
    });
    expect([
      await status('id/field/fields/new'),
      await status(`memento/fields/${ids[1]}/new.ttl`),
      await status('id/field/fields/never'),
    ]).toEqual([410, 410, 404]);
    expect(await select(server.url, 'SELECT * { ?s ?p "swordfish" }')).toEqual([]);
    expect(() => changeRelease(data, 'fields', ids[0]!, 'withdraw')).toThrow('the only published release');

    changeRelease(data, 'fields', ids[1]!, 'restore');
    await server.service.settled();
    expect(await (await get(at('dump/fields.csv'))).text()).toContain('swordfish');
    expect((await cli('remove', 'fields', '--release', ids[1]!, '--data', data)).code).toBe(0);
    await server.service.settled();
    const files = readdirSync(data, { recursive: true, withFileTypes: true }).filter((entry) => entry.isFile());
    expect(files.filter(({ parentPath, name }) => readFileSync(join(parentPath, name)).includes('swordfish'))).toEqual(
      [],
    );
  });
});

describe('links', () => {
  const strip = (id: string, from: number, to: number, north = 1) =>
    feature(id, {}, polygon(box(5 + from / 1000, 52, 5 + to / 1000, 52 + north / 1000)));
  const A = [
    strip('equal', 0, 1),
    strip('redrawn', 1, 2),
    strip('whole', 2, 4),
    strip('left', 4, 5),
    strip('right', 5, 6),
    strip('shifted', 7, 8),
    strip('removed', 9, 10),
    feature('point', {}, { type: 'Point', coordinates: [5.0005, 52.0005] }),
  ];
  const B = [
    strip('equal', 0, 1),
    strip('redrawn', 1, 2.02),
    strip('one', 2.02, 3),
    strip('two', 3, 4),
    strip('both', 4, 6),
    strip('shifted', 7.4, 8.4, 2),
    strip('fresh', 10, 11),
  ];

  it('find exactly the planted split, merge, shift and removal, and are not served once outdated', async () => {
    const { data } = await ingestContent(featureCollection(A), { collection: 'a' });
    await ingestContent(featureCollection(B), { data, collection: 'b' });
    expect(await link('a', 'b', { data })).toMatchObject({
      counts: { same: 2, split: 2, merged: 2, overlapping: 1 },
      unmatched: { from: 2, to: 1 },
    });
    const { url, service } = await startServer(data, { limits: { workers: 1 } });
    const matches = async () =>
      (
        await select(
          url,
          'SELECT * { GRAPH <id/linkset/a.b> { ?m fg:source ?a ; fg:target ?b ; fg:relation ?r ; fg:sourceShare ?x ; fg:targetShare ?y . ?a ?r ?b } }',
        )
      )
        .map(({ a, r, b, x, y }) => [a, r, b, x, y].map((term) => term!.split(/[/#]/).at(-1)).join(' '))
        .sort();
    expect(await matches()).toEqual([
      'equal sameLand equal 1 1',
      'left mergedInto both 1 0.5',
      'redrawn sameLand redrawn 1 0.9804',
      'right mergedInto both 1 0.5',
      'shifted overlaps shifted 0.6 0.3',
      'whole splitInto one 0.49 1',
      'whole splitInto two 0.5 1',
    ]);
    expect(
      await select(url, 'SELECT ?n { ?set a void:Linkset ; void:linkPredicate fg:splitInto ; void:triples ?n }'),
    ).toEqual([{ n: '2' }]);
    expect(await select(url, 'SELECT * { ?a owl:sameAs ?b }')).toEqual([]);
    for (const { m } of await select(url, 'SELECT ?m { ?m a fg:Match }')) expect(await fetchRdf(m!)).toHaveLength(7);
    expect(lines(await fetchRdf(`${url}id/field/a/whole`)).filter((line) => line.includes('splitInto'))).toHaveLength(
      2,
    );
    expect(await (await get(`${url}id/field/b/both`, 'text/html')).text()).toMatch(/Merged from.*left.*50%/s);
    const [{ boundary }] = await select(url, 'SELECT ?boundary { <id/field/a/equal> fg:boundary ?boundary }');
    expect(lines(await fetchRdf(boundary!)).filter((line) => line.includes('boundaryOf'))).toHaveLength(2);

    const { stdout } = await cli(
      'ingest',
      tempFile(featureCollection(B.slice(1))),
      '--collection',
      'b',
      '--data',
      data,
    );
    expect(stdout).toContain(
      '0 added, 0 changed, 1 retired\n  Its links are outdated. To renew them: fieldgraph link a b',
    );
    await service.settled();
    expect([await matches(), (await get(`${url}dump/a.b.ttl`)).status]).toEqual([[], 410]);
    expect(lines(await fetchRdf(`${url}id/field/a/whole`)).join()).not.toContain('splitInto');
    expect((await cli('link', 'a', 'b', '--data', data)).stdout).toMatch(/same +1\n/);
    await service.settled();
    expect([(await matches()).length, readdirSync(join(data, 'links')).length]).toEqual([6, 1]);
  });
});

it('cells total the same in SPARQL and on their own documents, at every resolution', async () => {
  const scattered = Array.from({ length: 40 }, (_, n) => feature(`${n}`, {}, square(n * 997)));
  const { url } = await startServer((await ingestContent(featureCollection(scattered))).data, {
    limits: { workers: 1 },
  });
  const totals = await select(
    url,
    'SELECT ?cell ?resolution (COUNT(*) AS ?n) { ?f fg:cell/fg:parentCell* ?cell . ?cell fg:resolution ?resolution ; fg:outline ?wkt } GROUP BY ?cell ?resolution',
  );
  for (let resolution = 0; resolution <= 7; resolution++)
    expect(totals.reduce((sum, row) => sum + (Number(row.resolution) === resolution ? Number(row.n) : 0), 0)).toBe(40);
  for (const { cell, n } of totals) expect(lines(await fetchRdf(cell!)).join(), cell).toContain(`fieldCount "${n}"`);
});
