import { existsSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { seededRandom } from '../src/demo/farmland.js';
import { fromZOrder, MAX_ZOOM, SPOT_ZOOM, spotOf } from '../src/geo/mercator.js';
import { anchorOf } from '../src/geo/shape.js';
import { widened } from '../src/geo/window.js';
import { tokenOf } from '../src/oai/request.js';
import { freePort } from '../src/ports.js';
import { DataFolder } from '../src/store/folder.js';
import { secondsOf } from '../src/store/records.js';
import type { Release } from '../src/store/release.js';
import { CACHE } from './data.js';
import { folderOf, median, onCleanUp, type Result, run, scratch, startFieldgraph, startServer } from './harness.js';

interface Sample {
  id: string;
  point: [number, number];
  page: number;
}

/** A server without SPARQL's load, with some of its fields and its release. */
async function published(count: number): Promise<{ url: string; samples: Sample[]; release: Release; stamp: number }> {
  const data = await folderOf(count);
  const folder = new DataFolder(data);
  onCleanUp(() => folder.close());
  const { release, changed } = folder.collections.get('bench')!;
  const random = seededRandom(1);
  const samples = Array.from({ length: 61 }, () => {
    const { id, fid, shape } = release.page(Math.floor(random() * count), 1)[0]!;
    return { id, point: anchorOf(shape), page: Math.ceil(fid / 200) };
  });
  const { url } = await startFieldgraph(data, ['--engine', 'none', '--log-level', 'error'], undefined, 'health');
  return { url, samples, release, stamp: secondsOf(changed) };
}

async function milliseconds(url: string, accept: string): Promise<number> {
  const began = performance.now();
  const response = await fetch(url, { headers: { accept, 'accept-encoding': 'identity' } });
  await response.arrayBuffer();
  if (response.status !== 200) throw new Error(`${url} gave ${response.status}`);
  return performance.now() - began;
}

/** The median time of each list of URLs. The lists take turns, and their first ten only warm up. */
async function medians(accept: string, ...lists: string[][]): Promise<number[]> {
  const times = lists.map((): number[] => []);
  for (const i of lists[0]!.keys())
    for (const [n, urls] of lists.entries()) times[n]!.push(await milliseconds(urls[i]!, accept));
  return times.map((all) => median(all.slice(10)));
}

async function startPygeoapi(file: string): Promise<string> {
  const home = join(CACHE, 'pygeoapi-env');
  if (!existsSync(join(home, 'bin/gunicorn'))) {
    // Debian's Python, for its GDAL bindings.
    await run('/usr/bin/python3', ['-m', 'venv', '--system-site-packages', home]);
    await run(join(home, 'bin/pip'), ['install', '--quiet', 'pygeoapi==0.21.0', 'gunicorn', 'numpy<2']);
  }
  const port = await freePort();
  const url = `http://127.0.0.1:${port}`;
  const named = { title: 'bench', description: 'bench', keywords: ['bench'] };
  const provider = {
    type: 'feature',
    name: 'OGR',
    id_field: 'id',
    layer: 'fields',
    data: { source_type: 'GPKG', source: file, source_capabilities: { paging: true } },
  };
  const config = {
    server: {
      bind: { host: '127.0.0.1', port },
      url,
      mimetype: 'application/json',
      encoding: 'utf-8',
      languages: ['en-US'],
      limits: { default_items: 1000, max_items: 1000 },
      map: { url, attribution: '' },
    },
    logging: { level: 'ERROR' },
    metadata: {
      identification: { ...named, keywords_type: 'theme', terms_of_service: url, url },
      license: { name: 'CC0', url },
      provider: { name: 'bench', url },
      contact: { name: 'bench' },
    },
    resources: {
      bench: {
        type: 'collection',
        ...named,
        extents: { spatial: { bbox: [-180, -90, 180, 90] } },
        providers: [provider],
      },
    },
  };
  const [configFile, apiFile] = [join(scratch(), 'config.yml'), join(scratch(), 'openapi.yml')];
  writeFileSync(configFile, JSON.stringify(config));
  writeFileSync(apiFile, '{ "paths": {} }');
  const command = [
    join(home, 'bin/gunicorn'),
    '--log-level',
    'error',
    '--bind',
    `127.0.0.1:${port}`,
    'pygeoapi.flask_app:APP',
  ];
  await startServer(
    ['env', `PYGEOAPI_CONFIG=${configFile}`, `PYGEOAPI_OPENAPI=${apiFile}`, ...command],
    `${url}/conformance?f=json`,
  );
  return `${url}/`;
}

export async function* featuresBench(): AsyncGenerator<Result> {
  const { url, samples, release } = await published(100_000);
  const requests = [`${url}features/`, await startPygeoapi(release.path)].map((root) =>
    samples.map(
      ({ point }) => `${root}collections/bench/items?f=json&limit=1000&bbox=${widened([...point, ...point], 1000)}`,
    ),
  );
  const answers = await Promise.all(
    requests.map(async ([first]) => (await (await fetch(first!)).json()) as { features: { id: string }[] }),
  );
  const [mine, theirs] = answers.map(({ features }) =>
    features
      .map(({ id }) => id)
      .sort()
      .join(),
  );
  if (mine !== theirs) throw new Error(`the servers differ:\n${mine}\n${theirs}`);
  const [ours = 0, peer = 0] = await medians('application/geo+json', ...requests);
  const detail = `${ours.toFixed(1)} ms, ${peer.toFixed(1)} ms; the first has ${answers[0]!.features.length} fields`;
  yield { what: 'A bbox request, times as fast as pygeoapi', detail, value: peer / ours, atLeast: 5 };
}

function tileAt(z: number, { point }: Sample): string {
  const [x, y] = fromZOrder(Math.floor(spotOf([...point, ...point]) / 4 ** (SPOT_ZOOM - z)));
  return `tiles/bench/${z}/${x}/${y}.mvt`;
}

export async function* pagesBench(): AsyncGenerator<Result> {
  const servers = [await published(100_000), await published(1_000_000)];
  // A token names the last record that was sent.
  const pages = ['id', 'id DESC'].map((order) => {
    const [id = ''] = servers[1]!.release.ids(`1 ORDER BY ${order} LIMIT 1 OFFSET ?`, [order === 'id' ? 0 : 200]);
    const token = tokenOf({
      prefix: 'oai_dc',
      from: 0,
      until: 2 ** 40,
      last: ['bench', servers[1]!.stamp, id],
      sent: 1,
    });
    return Array<string>(61).fill(`${servers[1]!.url}oai?verb=ListRecords&resumptionToken=${token}`);
  });
  const [first = 0, last = 0] = await medians('text/xml', ...pages);
  yield {
    what: 'The last page of 1,000,000 OAI records against the first',
    detail: `${last.toFixed(1)} ms, ${first.toFixed(1)} ms`,
    value: last / first,
    atMost: 1.5,
  };
  const kinds: [string, (sample: Sample) => string][] = [
    ['The home page', () => ''],
    ["A collection's page", ({ page }) => `doc/collection/bench.html?page=${page}`],
    ['A filtered list', ({ id }) => `doc/collection/bench.html?crop=620&after=${id}`],
    ["A field's page", ({ id }) => `doc/field/bench/${id}.html`],
    ["A crop's page", () => 'doc/concept/bench-crops/110.html'],
    ['A search for coordinates', ({ point }) => `search?q=${point[1]},${point[0]}`],
    [
      'A page of features in a large bbox',
      ({ page }) => `features/collections/bench/items?f=json&bbox=0,40,20,60&after=${page * 200 - 200}`,
    ],
    ...Array.from({ length: MAX_ZOOM + 1 }, (_, z): [string, (sample: Sample) => string] => [
      `A tile at zoom ${z}`,
      (sample) => tileAt(z, sample),
    ]),
  ];
  for (const [what, path] of kinds) {
    const [small = 0, large = 0] = await medians(
      'text/html',
      ...servers.map(({ url, samples }) => samples.map((sample) => url + path(sample))),
    );
    yield {
      what: `${what}, 1,000,000 fields against 100,000`,
      detail: `${large.toFixed(1)} ms, ${small.toFixed(1)} ms`,
      value: large / small,
      atMost: 2,
    };
  }
}
