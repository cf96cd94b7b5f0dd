import { describe, expect, it } from 'vitest';
import { inspect } from '../../src/index.js';
import { licenseIn } from '../../src/read/remote/services/terms.js';
import { feature, featureCollection, square, squares, tempFile } from '../support/files.js';
import { ingestContent, ingestFile, newData, startServer } from '../support/product.js';
import { arcGis } from '../support/services/arcgis.js';
import { fetched, idsUpTo } from '../support/services/layer.js';
import { ogcApi } from '../support/services/ogc-api.js';
import { wfs } from '../support/services/wfs.js';
import { stub } from '../support/stubs.js';

const ALL = idsUpTo(25);
const RYE = ALL.filter((_, n) => n % 2 === 0);

describe('the URL that a person pastes', () => {
  it.each([
    ['/?f=html', ALL],
    ['/collections', ALL],
    ['/collections/parcels?f=html', ALL],
    ['/collections/parcels/items/?f=html&limit=2&offset=20#map', ALL],
    ['/collections/parcels/items?crop=rye&limit=2', RYE],
  ])('may be %s of OGC API Features', async (rest, ids) => {
    expect((await fetched((await ogcApi()).url + rest)).ids).toEqual(ids);
  });

  it.each([
    ['geodata/farm', ALL],
    ['x?service=wfs&request=GetCapabilities&version=1.1.0', ALL],
    ['x?service=WFS&request=GetFeature&typeName=parcels&maxFeatures=5&startIndex=9&outputFormat=application/json', ALL],
    ["x?service=WFS&request=GetFeature&typeNames=farm:parcels&CQL_FILTER=crop='rye'", RYE],
  ])('may be %s of a WFS', async (rest, ids) => {
    expect((await fetched((await wfs()).root + rest)).ids).toEqual(ids);
  });

  it.each([
    ['/1?f=pjson', ALL],
    ['/1/query?where=1%3D1&outFields=*&objectIds=&returnCountOnly=true&resultRecordCount=3&f=geojson', ALL],
    ["/1/query?where=crop='rye'&f=html", RYE],
  ])('may be %s of an ArcGIS service, which pages or not', async (rest, ids) => {
    for (const noPagination of [false, true])
      expect((await fetched((await arcGis({ noPagination })).url + rest)).ids).toEqual(ids);
  });

  it.each(['collections/farm/items', 'collections/farm.json', 'collections/farm.zip', 'wfs'])(
    "may be a plain file's, though it ends in %s",
    async (path) => {
      const { url } = await stub((request, response) =>
        request.url.split('?')[0] === `/${path}`
          ? response.end(JSON.stringify(squares(2)))
          : response.writeHead(404).end(),
      );
      expect((await fetched(url + path)).text.match(/"Polygon"/g)).toHaveLength(2);
    },
  );

  it('keeps the ids that its GeoJSON has, if it asks for that', async () => {
    const urls = [
      `${(await arcGis()).url}/1/query?where=1=1&f=geojson`,
      `${(await wfs()).url}?outputFormat=application/json`,
    ];
    const ids: string[] = [];
    for (const url of urls) ids.push((await ingestFile(url)).fields[0]!.id);
    expect(ids).toEqual(['1', 'parcels.1']);
  });

  it('may be that of another Fieldgraph', async () => {
    const features = Array.from({ length: 1100 }, (_, n) => feature(`f${n}`, { crop: 'rye', rank: n }, square(n)));
    const first = await ingestContent(featureCollection(features, { title: 'Made-up', license: 'CC0-1.0' }));
    const second = await ingestFile(`${(await startServer(first.data, { limits: { engine: 'none' } })).url}features/`);
    expect(second.fields.map(({ id, shape, properties }) => [id, shape, properties.rank])).toEqual(
      first.fields.map(({ id, shape, properties }) => [id, shape, properties.rank]),
    );
    expect(second.info.about.title).toBe('Made-up');
  });
});

describe('a service with several layers', () => {
  it.each([
    [() => ogcApi({ collections: ['parcels', 'blocks'] }), 'parcels (Made-up parcels)\n  blocks', 'bl*'],
    [() => wfs({ types: ['parcels', 'blocks'] }), 'farm:parcels (Made-up parcels)\n  farm:blocks', 'farm:blocks'],
    [
      () => arcGis({ layers: { Gates: 'Point', Parcels: 'Polygon', blocks: 'Polygon' } }),
      '1 (Parcels)\n  2 (blocks)',
      '2',
    ],
  ])('lists them, and takes the one that --layer names (%#)', async (start, choices, layer) => {
    const { url } = await start();
    await expect(fetched(url)).rejects.toThrow(`Choose one with --layer:\n  ${choices}`);
    await expect(fetched(url, { layer: 'x' })).rejects.toThrow('has no layer "x"');
    expect(await inspect(url, { data: newData(), layer })).toMatchObject({ name: 'blocks', contents: { rows: 25 } });
  });

  it("takes a mapping's layer, and its words before the service's", async () => {
    const mapping = tempFile('layer: blocks\ntitle: Ours\ncolumns:\n  id: OBJECTID\n', 'm.yaml');
    const { url } = await arcGis({ layers: { Parcels: 'Polygon', Blocks: 'Polygon' } });
    const { info, fields } = await ingestFile(url, { mapping });
    expect([info.name, fields[0]!.id]).toEqual(['Blocks', '1']);
    expect(info.about).toEqual({
      title: 'Ours',
      description: 'Made-up fields & gates',
      attribution: 'A made-up agency',
      license: { name: 'CC-BY-4.0', url: 'https://creativecommons.org/licenses/by/4.0/' },
    });
  });
});

describe('another host', () => {
  it('in a next link is not asked, and the pages come from the host that was named', async () => {
    const other = await stub((_, response) => response.end());
    const { url } = await ogcApi({ link: (next) => `${other.url}inner/items${next.search}` });
    expect([(await fetched(url)).ids, other.requests]).toEqual([ALL, []]);
  });

  it("in a service's redirect is named, and not asked", async () => {
    const other = await ogcApi();
    const { url } = await stub((_, response) => response.writeHead(302, { location: other.items }).end());
    await expect(fetched(`${url}collections/parcels/items`)).rejects.toThrow(`it redirects to ${other.items}`);
    expect(other.requests).toEqual([]);
  });
});

describe('a key in the URL', () => {
  it('goes with every request, and into no message and no release', async () => {
    const { items } = await ogcApi({ key: 'sesame-1', noTotal: true });
    const { report, info, fields } = await ingestFile(`${items}?apikey=sesame-1`);
    expect(fields).toHaveLength(25);
    expect(JSON.stringify([report, info])).not.toContain('sesame');
    const refusal = await fetched(`${items}?apikey=sesame-2`).catch(String);
    expect(refusal).toMatch(/apikey=\*\*\*: the server answers 403/);
    expect(refusal).not.toContain('sesame');
  });

  it('is told to be wrong in the words of ArcGIS', async () => {
    const { url } = await arcGis({ token: 'sesame', noPagination: true });
    expect((await fetched(`${url}?token=sesame`)).ids).toEqual(ALL);
    await expect(fetched(`${url}?token=stale`)).rejects.toThrow('"Invalid Token"');
  });
});

it.each([
  ['NONE', undefined, 0],
  ['CC BY 4.0', { name: 'CC-BY-4.0' }, 0],
  ['See https://www.govdata.de/dl-de/by-2-0.', { url: 'https://www.govdata.de/dl-de/by-2-0' }, 0],
  ['For official use only', undefined, 1],
])('the terms "%s" give a licence only if they name one', (terms, license, noted) => {
  const notes: string[] = [];
  expect([licenseIn(terms, (note) => notes.push(note)), notes.length]).toEqual([license, noted]);
});
