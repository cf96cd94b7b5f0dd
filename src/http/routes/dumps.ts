import { dump } from '../../export/dump.js';
import { DUMP_FORMATS, type DumpFormat, STREAMED_FORMATS } from '../../rdf/formats.js';
import { graphLines } from '../../rdf/graphs.js';
import { linksetTriples } from '../../rdf/links.js';
import { collectionTriples, type Site } from '../../rdf/site.js';
import { formatNamed } from '../documents.js';
import { formatOf, plainRoute } from '../plain.js';
import type { Route } from '../route.js';
import { isUnchanged, sendFile, sendStream } from '../send.js';
import { collectionNamed, exampleSlug, slugParameter } from './collections.js';
import { currentLinkset } from './links.js';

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

export const dumpRoutes: Route[] = [
  plainRoute(
    {
      name: 'csv-metadata',
      path: 'dump/{slug}.csv-metadata.json',
      title: "Read about a collection's CSV",
      description: 'Its columns and their types, in CSVW.',
      parameters: [slugParameter()],
      example: exampleSlug,
    },
    CSVW,
    async ({ site, params, response, exports }) =>
      sendFile(
        response,
        CSVW,
        `${await exports.file(site.folder, collectionNamed(site, params.slug), 'csv')}-metadata.json`,
      ),
  ),
  {
    name: 'dump',
    // A GIS reads a file in many small ranges.
    costly: ({ headers, path }) => headers.range === undefined || !/\.(fgb|parquet|gpkg)$/.test(path),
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
      {
        name: 'ext',
        in: 'path',
        pattern: '(?:ttl|nt)\\.gz|[a-z]+',
        description: 'The format.',
        values: () => DUMP_FORMATS.map((f) => f.extension),
      },
    ],
    status: 200,
    formats: DUMP_FORMATS.filter(
      ({ mediaType }, i) => DUMP_FORMATS.findIndex((other) => other.mediaType === mediaType) === i,
    ),
    describes: (site) => site.iris.fg('Field'),
    example(site) {
      const example = exampleSlug(site);
      return example && { ...example, ext: 'ttl' };
    },
    async handle({ site, params: { slug = '', ext = '' }, request, response, version, exports }) {
      const format = formatNamed(ext, DUMP_FORMATS, 404);
      const syntax = format.inner ?? STREAMED_FORMATS.find(({ extension }) => extension === ext);
      const body = syntax
        ? graphText(site, slug, syntax)
        : await exports.file(site.folder, collectionNamed(site, slug), ext);
      response.setHeader('Content-Disposition', `attachment; filename="${slug}.${ext}"`);
      if (ext === 'csv')
        response.setHeader(
          'Link',
          `<${site.iris.dump(slug, 'csv-metadata.json')}>; rel="describedby"; type="${CSVW.mediaType}"`,
        );
      if (typeof body === 'string') await sendFile(response, format, body);
      else if (!isUnchanged(request, response, version, format))
        await sendStream(request, response, format, body, format.inner !== undefined);
    },
  },
];
