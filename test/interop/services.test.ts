import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, it, vi } from 'vitest';
import { packageFile } from '../../src/package.js';
import { freePort } from '../../src/ports.js';
import { feature, featureCollection, later, square, tempFile, tempFolder } from '../support/files.js';
import { cli, ingestFile, newData, output, stored } from '../support/product.js';
import { arcGis } from '../support/services/arcgis.js';
import { fetched, idsUpTo } from '../support/services/layer.js';
import { ogcApi } from '../support/services/ogc-api.js';
import { wfs } from '../support/services/wfs.js';
import { stub } from '../support/stubs.js';

const IDS = idsUpTo(257);
const RYE = IDS.filter((_, n) => n % 2 === 0);
const FEATURES = IDS.map((id, n) =>
  feature(undefined, { id, crop: n % 2 ? 'Blé & <orge>' : 'rye', code: '011', ha: n + 0.5 }, square(n)),
);

/** Each field has its id, its values and its place, and a second ingest finds nothing new. */
async function expectWhole(url: string) {
  const { data, fields, info } = await ingestFile(url);
  const rounded = (ring: number[]) => ring.map((coordinate) => coordinate.toFixed(6));
  expect(
    fields.map(({ id, properties: { crop, code, ha }, shape }) => [
      { id, crop, code, ha },
      rounded(shape.parts[0]![0]!),
    ]),
  ).toEqual(FEATURES.map(({ properties }, n) => [properties, rounded(square(n).coordinates[0]!.flat())]));
  expect((await ingestFile(url, { data })).report.unchanged).toBe(true);
  return info;
}

describe('a real pygeoapi, which gives 40 features a page', () => {
  let url: string;
  beforeAll(async () => {
    // It has an environment of its own, so that its versions need not fit those of the other Python programs.
    const home = packageFile('.cache/pygeoapi');
    if (!existsSync(join(home, 'bin/pygeoapi'))) {
      await output('python3', ['-m', 'venv', home]);
      await output(join(home, 'bin/pip'), ['install', '--quiet', 'pygeoapi==0.21.0']);
    }
    const port = await freePort();
    url = `http://127.0.0.1:${port}`;
    const named = { title: 'Made-up parcels', description: 'Squares', keywords: ['made-up'] };
    const config = {
      server: {
        bind: { host: '127.0.0.1', port },
        url,
        mimetype: 'application/json',
        encoding: 'utf-8',
        languages: ['en-US'],
        gzip: true,
        pretty_print: true,
        limits: { default_items: 10, max_items: 40 },
        map: { url, attribution: '' },
      },
      logging: { level: 'ERROR' },
      metadata: {
        identification: { ...named, keywords_type: 'theme', terms_of_service: url, url },
        license: { name: 'CC0', url },
        provider: { name: 'made-up', url },
        contact: { name: 'made-up' },
      },
      resources: {
        parcels: {
          type: 'collection',
          ...named,
          links: [
            {
              rel: 'license',
              type: 'text/html',
              title: 'CC-BY-4.0',
              href: 'https://creativecommons.org/licenses/by/4.0/',
            },
          ],
          extents: { spatial: { bbox: [5, 52, 6, 53] } },
          providers: [
            { type: 'feature', name: 'GeoJSON', id_field: 'id', data: tempFile(featureCollection(FEATURES)) },
          ],
        },
      },
    };
    const env = {
      ...process.env,
      PYGEOAPI_CONFIG: tempFile(config, 'config.yml'),
      PYGEOAPI_OPENAPI: tempFile({ paths: {} }, 'api.yml'),
    };
    const child = spawn(join(home, 'bin/flask'), ['--app', 'pygeoapi.flask_app:APP', 'run', '--port', String(port)], {
      env,
      stdio: 'ignore',
    });
    later(() => child.kill() && once(child, 'exit'));
    await vi.waitFor(() => fetch(`${url}/conformance?f=json`), { timeout: 120_000, interval: 200 });
  });

  it('is ingested whole, with its title and licence', async () => {
    expect((await expectWhole(url)).about).toMatchObject({ title: 'Made-up parcels', license: { name: 'CC-BY-4.0' } });
  });

  it.each([
    ['/?f=html', IDS],
    ['/collections?f=html', IDS],
    ['/collections/parcels', IDS],
    ['/collections/parcels/items?f=html&offset=30&limit=5', IDS],
    ['/collections/parcels/items?f=json&crop=rye', RYE],
  ])('is found from %s', async (rest, ids) => {
    const { text } = await fetched(url + rest);
    expect(JSON.parse(text).features.map(({ id }) => id)).toEqual(ids);
  });

  it('is ingested by the command, which refuses one saved page of it', async () => {
    const [items, data] = [`${url}/collections/parcels/items?f=json`, newData()];
    expect((await cli('ingest', items, '--data', data)).stdout).toContain('257 published');
    const { code, stderr } = await cli(
      'ingest',
      tempFile(await (await fetch(items)).text(), 'parcels.json'),
      '--data',
      data,
    );
    expect([code, stderr, stored(data).parcels!.fields.length]).toEqual([
      1,
      expect.stringContaining('247 are missing'),
      257,
    ]);
  });
});

describe('a real MapServer, which counts and gives no more than 40 features, and links to an inner host', () => {
  let url: string;
  beforeAll(async () => {
    const file = join(tempFolder(), 'parcels.fgb');
    await output('ogr2ogr', [
      '-nln',
      'parcels',
      '-lco',
      'SPATIAL_INDEX=NO',
      file,
      tempFile(featureCollection(FEATURES)),
    ]);
    const map = tempFile(
      `MAP NAME "farm" EXTENT 4 51 7 54 PROJECTION "init=epsg:4326" END
        WEB METADATA "ows_title" "Farm" "ows_onlineresource" "http://127.0.0.1:${await freePort()}/inner?" "ows_enable_request" "*"
          "wfs_srs" "EPSG:4326 EPSG:3035" "wfs_maxfeatures" "40" "wfs_accessconstraints" "CC BY 4.0" END END
        LAYER NAME "parcels" TYPE POLYGON STATUS ON CONNECTIONTYPE OGR CONNECTION "${file}" PROJECTION "init=epsg:4326" END
          METADATA "wfs_title" "Made-up parcels" "gml_include_items" "all" "gml_featureid" "id" "gml_types" "auto" END END
      END`,
      'farm.map',
    );
    const MAPSERVER_CONFIG_FILE = tempFile(`CONFIG ENV MS_MAPFILE "${map}" END END`, 'mapserver.conf');
    const server = await stub(async (request, response) => {
      const env = {
        MAPSERVER_CONFIG_FILE,
        REQUEST_METHOD: 'GET',
        QUERY_STRING: request.url.split('?')[1] ?? '',
        PATH: process.env.PATH,
      };
      const [head, ...body] = (await output('mapserv', [], { env })).split('\r\n\r\n');
      const [status, type] = [/^Status: (\d+)/m, /^Content-Type: (.*)/m].map((header) => header.exec(head!)?.[1]);
      response.writeHead(Number(status ?? 200), { 'content-type': type }).end(body.join('\r\n\r\n'));
    });
    url = `${server.url}cgi-bin/mapserv`;
  });

  it('is ingested whole from its bare endpoint, with its title and licence', async () => {
    expect((await expectWhole(url)).about).toMatchObject({ title: 'Made-up parcels', license: { name: 'CC-BY-4.0' } });
  });

  it.each([
    ['a CRS whose first axis is the northing', 'version=2.0.0&typeNames=ms:parcels&srsName=urn:ogc:def:crs:EPSG::3035'],
    ['WFS 1.0, where a box has the longitude first', 'version=1.0.0&typeName=parcels&bbox=4,51,7,54'],
  ])('is ingested whole in %s', async (_, query) => {
    const { fields } = await ingestFile(`${url}?service=WFS&request=GetFeature&${query}`);
    expect(fields.map(({ id }) => id)).toEqual(IDS);
    expect(fields[0]!.shape.parts[0]![0]!.slice(0, 2)).toEqual([expect.closeTo(5, 2), expect.closeTo(52, 2)]);
  });

  it.each([
    ['2.0.0', 'ValueReference'],
    ['1.1.0', 'PropertyName'],
  ])('keeps a filter of version %s', async (version, name) => {
    const filter = encodeURIComponent(
      `<Filter><PropertyIsEqualTo><${name}>crop</${name}><Literal>rye</Literal></PropertyIsEqualTo></Filter>`,
    );
    expect(
      (await fetched(`${url}?service=WFS&version=${version}&request=GetFeature&typeName=parcels&filter=${filter}`)).ids,
    ).toEqual(RYE);
  });
});

it.each([
  ['OGC API Features', async () => `OAPIF:${(await ogcApi()).url}`],
  ['WFS', async () => `WFS:${(await wfs()).url}`],
  ['ArcGIS', async () => `ESRIJSON:${(await arcGis()).url}/1/query?where=1%3D1&outFields=*&f=json`],
])("GDAL's own client pages through the mock of %s, and finds the fields where they lie", async (_, source) => {
  const { features } = JSON.parse(await output('ogr2ogr', ['-f', 'GeoJSON', '/vsistdout/', await source()]));
  expect(features.map(({ properties }) => properties.id)).toEqual(idsUpTo(25));
  expect(features[0].geometry.coordinates[0][0]).toEqual([5, 52]);
});
