import { hash } from 'node:crypto';
import { readdirSync, readFileSync } from 'node:fs';
import { quote } from '../../errors.js';
import { packageFile } from '../../package.js';
import { search, searchPage } from '../../pages/search.js';
import type { Site } from '../../rdf/site/site.js';
import type { Format } from '../../rdf/write/formats.js';
import { HttpError } from '../errors.js';
import { HTML } from '../negotiate.js';
import { fileRoute, formatOf } from '../plain.js';
import type { Route } from '../route.js';
import { isUnchanged, send } from '../send.js';

const ASSET_FORMATS = [formatOf('css', 'text/css', 'CSS'), formatOf('js', 'text/javascript', 'JavaScript')];
const MAX_SEARCH_LENGTH = 300;

const assets = new Map<string, { content: Buffer; digest: string }>();

function assetNamed(file: string): { content: Buffer; digest: string } | undefined {
  for (const name of assets.size === 0 ? readdirSync(packageFile('dist/static')) : []) {
    const content = readFileSync(packageFile(`dist/static/${name}`));
    assets.set(name, { content, digest: hash('sha256', content).slice(0, 16) });
  }
  return assets.get(file);
}

function logoFormat({ config }: Site): Format {
  return formatOf('logo', config.logo?.mediaType ?? 'image/svg+xml', 'Image');
}

export const websiteRoutes: Route[] = [
  fileRoute(
    {
      name: 'search',
      costly: true,
      path: 'search',
      title: 'Search',
      description: 'Finds fields by id, FLIK or coordinates, and crops and collections by name.',
      parameters: [
        { name: 'q', in: 'query', description: 'What to look for. Coordinates are degrees, in either order.' },
      ],
      example: () => ({ q: 'surveyed' }),
    },
    HTML,
    ({ site, query }) => {
      const text = (query.get('q') ?? '').trim();
      if (text.length > MAX_SEARCH_LENGTH)
        throw new HttpError(400, `Search for at most ${MAX_SEARCH_LENGTH} characters.`);
      return searchPage(site, text, search(site, text)).text;
    },
  ),
  {
    name: 'static',
    path: 'static/{name}.{ext}',
    title: "Read the pages' styles and scripts",
    description: 'All that the pages load.',
    parameters: [
      { name: 'name', in: 'path', description: "The file's name." },
      { name: 'ext', in: 'path', description: 'The format.', values: () => ASSET_FORMATS.map((f) => f.extension) },
    ],
    status: 200,
    formats: ASSET_FORMATS,
    example: () => ({ name: 'site', ext: 'css' }),
    handle({ params: { name, ext }, request, response }) {
      const [asset, format] = [assetNamed(`${name}.${ext}`), ASSET_FORMATS.find(({ extension }) => extension === ext)];
      if (!asset || !format) throw new HttpError(404, `There is no file ${quote(`${name}.${ext}`)}.`);
      if (!isUnchanged(request, response, asset.digest, format)) send(response, format, asset.content);
    },
  },
  {
    name: 'logo',
    path: 'logo',
    title: 'Read the logo',
    description: "The publisher's logo, or else Fieldgraph's.",
    parameters: [],
    status: 200,
    formats: (site) => [logoFormat(site)],
    example: () => ({}),
    handle({ site, request, response, version }) {
      const { logo } = site.config;
      if (isUnchanged(request, response, version, logoFormat(site))) return;
      send(
        response,
        logoFormat(site),
        logo ? Buffer.from(logo.content, 'base64') : readFileSync(packageFile('public/logo.svg')),
      );
    },
  },
];
