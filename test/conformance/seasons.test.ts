// test/python/seasons.py makes up five years, and says with Shapely which land each row is. Here they are ingested in
// several ways, and all that a server then says is compared with that.
import { beforeAll, describe, expect, it } from 'vitest';
import { seededRandom } from '../../src/demo/farmland.js';
import { type IngestOptions, ingest, ingestChunk, joinChunks } from '../../src/index.js';
import { featureCollection, tempFile } from '../support/files.js';
import { python } from '../support/outside.js';
import { newData, select, startServer } from '../support/product.js';
import { fetchRdf } from '../support/rdf.js';

const SEED = Number(process.env.FIELDGRAPH_TEST_SEED ?? 16);
const YEARS = [2020, 2021, 2022, 2023, 2024];
const MIXED = [2022, 2020, 2024, 2021, 2023];

const WAYS = {
  forwards: { years: YEARS, ids: true },
  backwards: { years: YEARS.toReversed(), ids: true },
  mixed: { years: MIXED, ids: true },
  'mixed-in-chunks': { years: MIXED, ids: true, chunks: 3 },
  'without-ids': { years: YEARS, ids: false },
  'without-ids-in-chunks': { years: YEARS, ids: false, chunks: 2 },
  'without-ids-mixed': { years: MIXED, ids: false },
};

const data = newData();
const random = seededRandom(SEED);
let judge: any;
let url: string;
/** For each way, after each of its ingests: the report, and the id in the URI of every row so far, by its tag. */
const runs: Record<string, { year: number; report: any; uris: Map<string, string> }[]> = {};

async function ingestYear(collection: string, season: number, { ids, chunks }: { ids: boolean; chunks?: number }) {
  const features = judge.features[season]
    .map(({ id, ...feature }) => [random(), ids ? { id, ...feature } : feature])
    .sort(([a], [b]) => a - b)
    .map(([, feature]) => feature);
  const files = [tempFile(featureCollection(features))];
  // Rows without ids follow the land unasked.
  const options: IngestOptions = { data, collection, season, ...(ids && { identity: 'land' }) };
  if (!chunks) return ingest(files, options);
  for (let index = chunks - 1; index >= 0; index--) await ingestChunk(files, { index, count: chunks }, options);
  return joinChunks([], { data });
}

async function urisOf(server: string, slug: string, year: number): Promise<[tag: string, id: string][]> {
  const quads = await fetchRdf(`${server}dump/${slug}/${year}.nt`, 'application/n-triples');
  return quads.flatMap(({ subject, predicate, object }) =>
    predicate.value.endsWith('#tag') ? [[object.value, subject.value.split(`/id/field/${slug}/`)[1]!]] : [],
  );
}

beforeAll(async () => {
  judge = await python('seasons', String(SEED));
  const watching = await startServer(data, { limits: { engine: 'none' } });
  for (const [slug, way] of Object.entries(WAYS)) {
    runs[slug] = [];
    for (const [i, year] of way.years.entries()) {
      const [report] = (await ingestYear(slug, year, way)).collections;
      const seasons = await Promise.all(way.years.slice(0, i + 1).map((past) => urisOf(watching.url, slug, past)));
      runs[slug].push({ year, report, uris: new Map(seasons.flat()) });
    }
  }
  ({ url } = await startServer(data, { limits: { workers: 1 } }));
});

const sorted = (rows: unknown[][]) => rows.map((row) => row.join(' | ')).sort();
const last = (iri: string | undefined) => iri?.split('/').at(-1);

it('neither the order of rows nor chunks change any URI', () => {
  for (const slug of ['mixed', 'without-ids'])
    expect(runs[`${slug}-in-chunks`]!.at(-1)!.uris).toEqual(runs[slug]!.at(-1)!.uris);
});

describe.each(Object.entries(WAYS))('five years, ingested %s', (slug, way) => {
  const landOf = (iri: string | undefined) => {
    const [tag] = [...runs[slug]!.at(-1)!.uris].find(([, id]) => iri === `${url}id/field/${slug}/${id}`) ?? [];
    return judge.lands[tag!] ?? `no land: ${iri}`;
  };
  const own = (variable: string) => `FILTER (STRSTARTS(STR(${variable}), "${url}id/field/${slug}/"))`;

  it('give each land one URI, which never changes and names no other', () => {
    const { uris } = runs[slug]!.at(-1)!;
    expect([...uris.keys()].sort()).toEqual(Object.keys(judge.lands).sort());
    for (const then of runs[slug]!) expect([...then.uris].filter(([tag, id]) => uris.get(tag) !== id)).toEqual([]);
    const firstWith = new Map(
      [...uris]
        .sort()
        .reverse()
        .map(([tag, id]) => [id, tag]),
    );
    expect(Object.fromEntries([...uris].map(([tag, id]) => [tag, firstWith.get(id)]))).toEqual(judge.lands);
  });

  it("have the last year as the current one, with that year's ids", async () => {
    const rows = await select(
      url,
      `SELECT * { ?field dct:isPartOf <id/collection/${slug}> ; <def/collection/${slug}#tag> ?tag OPTIONAL { ?field dct:identifier ?id } }`,
    );
    expect(sorted(rows.map(({ field, tag, id }) => [landOf(field), tag, way.ids && id]))).toEqual(
      sorted(judge.features[2024].map(({ id, properties: { tag } }) => [judge.lands[tag], tag, way.ids && id])),
    );
  });

  it("give each field Shapely's rotation", async () => {
    const rows = await select(
      url,
      `SELECT * { ?field dct:isPartOf <id/collection/${slug}> ; fg:cultivation ?c .
        ?c a fg:Cultivation ; fg:season ?season ; fg:grew ?crop ; fg:share ?share OPTIONAL { ?c fg:grewClass ?hcat } }`,
    );
    const found = rows.map(({ field, season, crop, hcat, share }) => [
      `${landOf(field)} in ${season}`,
      [last(crop), last(hcat), Number(share)],
    ]);
    const expected = Object.entries<any[]>(judge.rotations).flatMap(([land, rotation]) =>
      rotation.map(({ season, crop, hcat, share }) => [
        `${land} in ${season}`,
        [crop, hcat?.toString(), expect.toSatisfy((given: number) => Math.abs(given - share) < 0.51e-4, `${share}`)],
      ]),
    );
    expect([Object.fromEntries(found), found.length]).toEqual([Object.fromEntries(expected), expected.length]);
  });

  it('link each retired field and those that replace it, both ways, in SPARQL and in their documents', async () => {
    // A field that has come back is retired no more, and one that was retired twice has its last successors.
    const possible = judge.steps.flatMap(({ successions }, i: number) =>
      successions.filter(([old]) => !judge.steps.slice(i).some(({ come }) => come.includes(old))),
    );
    const linked = async (pattern: string) =>
      sorted(
        (await select(url, `SELECT * { ${pattern} ${own('?old')} }`)).map((row) => [landOf(row.old), landOf(row.new)]),
      );
    const found = await linked('?old dct:isReplacedBy ?new');
    const expected = possible.flatMap(([old, next, must]) =>
      must || found.includes(`${old} | ${next}`) ? [[old, next]] : [],
    );
    expect(found).toEqual(sorted(expected));
    expect(await linked('?new dct:replaces ?old')).toEqual(found);
    const documented: Record<string, string[][]> = { isReplacedBy: [], replaces: [] };
    for (const id of new Set(runs[slug]!.at(-1)!.uris.values())) {
      const field = `${url}id/field/${slug}/${id}`;
      for (const { subject, predicate, object } of await fetchRdf(field, 'application/n-triples'))
        if (subject.value === field) documented[last(predicate.value)!]?.push([landOf(field), landOf(object.value)]);
    }
    expect(sorted(documented.isReplacedBy!)).toEqual(sorted(expected));
    expect(sorted(documented.replaces!.map((pair) => pair.reverse()))).toEqual(sorted(expected));
  });

  it("have each past season as a graph of that year's fields", async () => {
    const graphs = YEARS.map(
      (year) =>
        `{ GRAPH <id/season/${slug}/${year}> { ?field <def/collection/${slug}#tag> ?tag } BIND (${year} AS ?year) }`,
    );
    const rows = await select(url, `SELECT * { ${graphs.join(' UNION ')} }`);
    expect(sorted(rows.map(({ year, tag, field }) => [year, tag, landOf(field)]))).toEqual(
      sorted(Object.entries<string>(judge.lands).map(([tag, land]) => [tag.slice(0, 4), tag, land])),
    );
  });

  it('report what became of the fields between two years in a row', () => {
    const compared = runs[slug]!.flatMap(({ report: { lineage }, year, uris }) => {
      const step = judge.steps.find(({ from, to }) => from === lineage?.from.season && to === lineage.to.season);
      if (!step) return [];
      const { kept, renumbered, retired, split, merged, come } = step;
      expect(lineage, `in ${year}`).toMatchObject({
        kept,
        retired,
        split,
        merged,
        ...(way.ids && { renumbered }),
      });
      // A field has returned if an earlier year that was there already has its land.
      const known = way.years.slice(0, way.years.indexOf(year)).filter((other) => other < step.to);
      const elsewhere = [...uris.keys()]
        .filter((tag) => known.includes(Number.parseInt(tag, 10)))
        .map((tag) => judge.lands[tag]);
      const returned = come.filter((land: string) => elsewhere.includes(land)).length;
      expect(lineage, `in ${year}`).toMatchObject({ returned, new: come.length - returned });
      return year;
    });
    expect(compared.length).toBeGreaterThanOrEqual(way.years === MIXED ? 2 : 4);
  });
});
