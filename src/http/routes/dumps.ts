import { dump } from '../../export/dump.js';
import { seriesCsv } from '../../export/series-csv.js';
import { graphLines } from '../../rdf/describe/graphs.js';
import { seasonDump, seasonFileTriples } from '../../rdf/describe/season.js';
import { seriesFileTriples } from '../../rdf/describe/series.js';
import { linksetTriples } from '../../rdf/lift/links.js';
import { sosa } from '../../rdf/namespaces.js';
import { collectionTriples, type Site } from '../../rdf/site/site.js';
import { DUMP_FORMATS, type DumpFormat, type Format, STREAMED_FORMATS } from '../../rdf/write/formats.js';
import { formatNamed } from '../documents.js';
import { HttpError } from '../errors.js';
import { formatOf, plainRoute } from '../plain.js';
import type { Exchange, Parameter, Route } from '../route.js';
import { isUnchanged, sendFile, sendStream } from '../send.js';
import { collectionNamed, exampleSlug, slugParameter } from './collections.js';
import { currentLinkset } from './links.js';
import { exampleObserved, seriesNamed, seriesParameters } from './observations.js';
import { exampleSeason, seasonNamed, seasonParameters } from './seasons.js';

const CSVW = formatOf('json', 'application/csvm+json', 'CSVW');

function graphText(site: Site, slug: string, format: DumpFormat): Generator<string> {
  const graph = site.folder.graphs.get(slug);
  // N-Triples is Turtle too.
  if (graph) return graphLines(site.iris, graph);
  if (site.folder.linksets.has(slug))
    return dump(linksetTriples(site.iris, currentLinkset(site, slug)), site.prefixes, format);
  const collection = collectionNamed(site, slug);
  return dump(collectionTriples(collection), collection.prefixes, format);
}

/** Where a download's content comes from, and what it is called. */
interface Download {
  /** Without its extension. */
  name: string;
  /** Of the CSV's metadata. */
  metadata: string;
  text(syntax: DumpFormat): Generator<string>;
  file(extension: string): Promise<string>;
}

function currentDownload({ site, params: { slug = '' }, query, exports }: Exchange): Download {
  if (query.has('season'))
    throw new HttpError(400, `A season's download is at ${site.iris.at(`dump/${slug}/`)}YEAR.FORMAT.`);
  return {
    name: slug,
    metadata: site.iris.dump(slug, 'csv-metadata.json'),
    text: (syntax) => graphText(site, slug, syntax),
    file: (extension) => exports.file(site.folder, collectionNamed(site, slug), extension),
  };
}

function seasonDownload({ site, params, exports }: Exchange): Download {
  const [collection, entry] = seasonNamed(site, params);
  return {
    name: `${collection.slug}-${entry.season}`,
    metadata: seasonDump(site.iris, collection.slug, entry.season!, 'csv-metadata.json'),
    text: (syntax) => dump(seasonFileTriples(site.iris, collection, entry), collection.prefixes, syntax),
    file: (extension) => exports.file(site.folder, collection, extension, entry.season),
  };
}

type Heading = Pick<Route, 'name' | 'path' | 'title' | 'description' | 'parameters' | 'example'>;

function metadataRoute(heading: Omit<Heading, 'description'>, find: (exchange: Exchange) => Download): Route {
  return plainRoute({ ...heading, description: 'Its columns and their types, in CSVW.' }, CSVW, async (exchange) =>
    sendFile(exchange.response, CSVW, `${await find(exchange).file('csv')}-metadata.json`),
  );
}

/** Undefined unless it is RDF. */
function syntaxOf({ inner, extension }: (typeof DUMP_FORMATS)[number]): DumpFormat | undefined {
  return inner ?? STREAMED_FORMATS.find((format) => format.extension === extension);
}

function extensionOf(formats: Format[]): Parameter {
  const values = (): string[] => formats.map(({ extension }) => extension);
  return { name: 'ext', in: 'path', pattern: '(?:ttl|nt)\\.gz|[a-z]+', description: 'The format.', values };
}

function distinctTypes(formats: Format[]): Format[] {
  return formats.filter(({ mediaType }, i) => formats.findIndex((other) => other.mediaType === mediaType) === i);
}

function downloadRoute(heading: Heading, find: (exchange: Exchange) => Download): Route {
  return {
    ...heading,
    // A GIS reads a file in many small ranges.
    costly: ({ headers, path }) => headers.range === undefined || !/\.(fgb|parquet|gpkg)$/.test(path),
    parameters: [...heading.parameters, extensionOf(DUMP_FORMATS)],
    status: 200,
    formats: distinctTypes(DUMP_FORMATS),
    describes: (site) => site.iris.fg('Field'),
    example(site) {
      const example = heading.example(site);
      return example && { ...example, ext: 'ttl' };
    },
    async handle(exchange) {
      const { params, request, response, version } = exchange;
      const ext = params.ext!;
      const format = formatNamed(ext, DUMP_FORMATS, 404);
      const syntax = syntaxOf(format);
      const { name, metadata, text, file } = find(exchange);
      const body = syntax ? text(syntax) : await file(ext);
      response.setHeader('Content-Disposition', `attachment; filename="${name}.${ext}"`);
      if (ext === 'csv') response.setHeader('Link', `<${metadata}>; rel="describedby"; type="${CSVW.mediaType}"`);
      if (typeof body === 'string') await sendFile(response, format, body);
      else if (!isUnchanged(request, response, version, format))
        await sendStream(request, response, format, body, format.inner !== undefined);
    },
  };
}

const SERIES_FORMATS = DUMP_FORMATS.filter(({ extension }) => /^(ttl|nt|csv)\b/.test(extension));

const seriesRoute: Route = {
  name: 'series-dump',
  path: 'dump/{slug}/series/{series}.{ext}',
  title: 'Download a series of observations',
  description: 'All its observations in RDF, or a row for each field and date in CSV.',
  costly: true,
  parameters: [...seriesParameters, extensionOf(SERIES_FORMATS)],
  status: 200,
  formats: distinctTypes(SERIES_FORMATS),
  describes: () => sosa('Observation'),
  example(site) {
    const example = exampleObserved('series')(site);
    return example && { ...example, ext: 'ttl' };
  },
  async handle({ site, params, request, response, version }) {
    const format = formatNamed(params.ext!, SERIES_FORMATS, 404);
    const [collection, series] = seriesNamed(site, params);
    const syntax = syntaxOf(format);
    const body = syntax
      ? dump(seriesFileTriples(site.iris, collection, series), site.prefixes, syntax)
      : seriesCsv(collection.release, series);
    response.setHeader(
      'Content-Disposition',
      `attachment; filename="${collection.slug}-${series.info.name}.${format.extension}"`,
    );
    if (!isUnchanged(request, response, version, format))
      await sendStream(request, response, format, body, format.inner !== undefined);
  },
};

export const dumpRoutes: Route[] = [
  seriesRoute,
  metadataRoute(
    {
      name: 'csv-metadata',
      path: 'dump/{slug}.csv-metadata.json',
      title: "Read about a collection's CSV",
      parameters: [slugParameter()],
      example: exampleSlug,
    },
    currentDownload,
  ),
  downloadRoute(
    {
      name: 'dump',
      path: 'dump/{slug}.{ext}',
      title: 'Download a collection',
      description:
        "All of a collection's fields. RDF is streamed, and is there for graphs and linksets too. The other files are written when first asked for, and take ranges.",
      parameters: [
        {
          ...slugParameter(),
          description: 'The slug of a collection, a graph or a linkset.',
          pattern: '[^/]+?',
          values: ({ collections, folder }) => [
            ...collections.keys(),
            ...folder.graphs.keys(),
            ...folder.linksets.keys(),
          ],
        },
      ],
      example: exampleSlug,
    },
    currentDownload,
  ),
  metadataRoute(
    {
      name: 'season-csv-metadata',
      path: 'dump/{slug}/{year}.csv-metadata.json',
      title: "Read about a season's CSV",
      parameters: seasonParameters,
      example: exampleSeason,
    },
    seasonDownload,
  ),
  downloadRoute(
    {
      name: 'season-dump',
      path: 'dump/{slug}/{year}.{ext}',
      title: 'Download a season',
      description: "A collection's fields as they were in one year, in any format that the collection has.",
      parameters: seasonParameters,
      example: exampleSeason,
    },
    seasonDownload,
  ),
];
