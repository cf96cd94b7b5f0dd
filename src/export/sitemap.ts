import { type Content, xml } from '../markup.js';
import { encodeSegment } from '../rdf/iris.js';
import type { PublishedCollection, Site } from '../rdf/site/site.js';
import { seasonsOf } from '../store/catalogue.js';

/** The protocol allows 50,000 addresses and 50 MB, and an address with our longest id has about 2 kB. */
export const FIELDS_PER_SITEMAP = 20_000;
const BATCH = 1000;

const HEAD = '<?xml version="1.0" encoding="UTF-8"?>\n';
const NAMESPACE = 'http://www.sitemaps.org/schemas/sitemap/0.9';

function entry(element: 'url' | 'sitemap', url: string, modified?: string): Content {
  return xml`<${element}><loc>${url}</loc>${modified && xml`<lastmod>${modified}</lastmod>`}</${element}>\n`;
}

export function sitemapCount({ release }: PublishedCollection): number {
  return Math.ceil(release.info.fields / FIELDS_PER_SITEMAP);
}

export function sitemapIndex({ iris, collections }: Site): string {
  const parts = [...collections.values()].flatMap((collection) =>
    Array.from({ length: sitemapCount(collection) }, (_, i) =>
      entry('sitemap', iris.at(`sitemap-${collection.slug}-${i + 1}.xml`), collection.changed),
    ),
  );
  return (
    HEAD +
    xml`<sitemapindex xmlns="${NAMESPACE}">\n${entry('sitemap', iris.at('sitemap-pages.xml'))}${parts}</sitemapindex>\n`
      .text
  );
}

export function pagesSitemap({ iris, collections, registry }: Site): string {
  const entries = [
    ...['', 'sparql', 'service', 'def/field', 'vocabularies'].map((path) => entry('url', iris.at(path))),
    ...[...collections.values()].map(({ slug, changed }) =>
      entry('url', iris.at(`doc/collection/${slug}.html`), changed),
    ),
    ...[...collections.values()].flatMap(({ slug, history }) =>
      [...seasonsOf(history).keys()].map((year) => entry('url', iris.at(`doc/season/${slug}/${year}.html`))),
    ),
    ...[...registry.values()].map(({ iri }) => entry('url', iri)),
  ];
  return HEAD + xml`<urlset xmlns="${NAMESPACE}">\n${entries}</urlset>\n`.text;
}

/** The pages of a collection's fields. `part` counts from 1. */
export function* fieldsSitemap(
  { iris }: Site,
  { slug, release }: PublishedCollection,
  part: number,
): Generator<string> {
  yield `${HEAD}<urlset xmlns="${NAMESPACE}">\n`;
  for (
    let from = (part - 1) * FIELDS_PER_SITEMAP;
    from < Math.min(part * FIELDS_PER_SITEMAP, release.info.fields);
    from += BATCH
  ) {
    const ids = release.ids('fid > ? AND fid <= ?', [from, from + BATCH]);
    yield xml`${ids.map((id) => entry('url', iris.at(`doc/field/${slug}/${encodeSegment(id)}.html`)))}`.text;
  }
  yield '</urlset>\n';
}

/** Keeps crawlers from the addresses that have no end, and that repeat the fields' own pages. */
export function robots({ iris }: Site): string {
  const { pathname } = new URL(iris.base);
  const closed = ['sparql?', 'search', 'tiles/', 'features/collections/*/items'].map(
    (path) => `Disallow: ${pathname}${path}\n`,
  );
  return `User-agent: *\n${closed.join('')}\nSitemap: ${iris.at('sitemap.xml')}\n`;
}
