// The editor's examples about several years. Each is about the first collection that has the seasons and the crops for it.
import { anchorOf } from '../geo/shape.js';
import { boxShape, widened } from '../geo/window.js';
import { writeWkt } from '../geo/wkt.js';
import type { Iris } from '../rdf/iris.js';
import { cropScheme, HCAT_SCHEME } from '../rdf/lift/rules.js';
import type { Site } from '../rdf/site/site.js';
import { seasonsOf } from '../store/catalogue.js';
import type { Release } from '../store/release.js';

export type Example = [title: string, query: string];

/** A collection with two seasons or more. */
interface Series {
  iris: Iris;
  slug: string;
  /** From the first. */
  years: number[];
  releases: Release[];
  /** The start of a pattern about its fields. */
  fields: string;
}

/** In HCAT: grain maize and silage maize, permanent grassland, and all of arable land. */
const [MAIZE, GRASSLAND, ARABLE] = [/^(33010106|33010904)/, /^3302/, '3301000000'];
/** For crops without a class. */
const MAIZE_NAME = /maize|ma[iïí]s\b|maíz|majs|kuku[rř]|\bcorn\b/i;

const SHAPE = 'geo:hasMetricArea ?m2 ; geo:hasGeometry/geo:asWKT ?wkt';
const HECTARES = '(ROUND(?m2 / 100) / 100 AS ?hectares)';

function classesIn({ iris, releases }: Series, pattern: RegExp): string {
  const codes = releases.flatMap(({ info }) => info.hcat.map(({ code }) => code)).filter((code) => pattern.test(code));
  return conceptList(iris, HCAT_SCHEME, codes);
}

function conceptList(iris: Iris, scheme: string, codes: string[]): string {
  return [...new Set(codes)].map((code) => `<${iris.concept(scheme, code)}>`).join('\n      ');
}

function sequences({ years, releases, fields }: Series): Example | undefined {
  const [last, infos] = [years.slice(-3), releases.slice(-3).map(({ info }) => info)];
  const grew = infos.every(({ crops }) => crops.length > 0) ? 'grew' : 'grewClass';
  if (grew === 'grewClass' && infos.some(({ hcat }) => hcat.length === 0)) return undefined;
  const crops = last.map((year) => `?in${year}`).join(' ');
  return [
    'The commonest crop sequences',
    `SELECT ${crops} (COUNT(*) AS ?fields) (ROUND(SUM(?m2) / 1e4) AS ?hectares) WHERE {
  ${fields} ; geo:hasMetricArea ?m2 ;
${last.map((year) => `    fg:cultivation [ fg:season ${year} ; fg:${grew} ?in${year} ]`).join(' ;\n')} .
}
GROUP BY ${crops}
ORDER BY DESC(?fields)
LIMIT 20`,
  ];
}

function maize(series: Series): Example | undefined {
  const { iris, slug, years, releases, fields } = series;
  const first = years.findLast((year) => years.includes(year + 1) && years.includes(year + 2));
  const named = releases.flatMap(({ info }) =>
    info.crops.flatMap(({ code, name, englishName }) => (MAIZE_NAME.test(`${name} ${englishName}`) ? code : [])),
  );
  const classes = classesIn(series, MAIZE);
  const crops = classes || conceptList(iris, cropScheme(slug), named);
  if (first === undefined || !crops) return undefined;
  return [
    'Maize three years running',
    `SELECT ?field ${HECTARES} ?wkt WHERE {
  { SELECT ?field WHERE {
    VALUES ?maize { ${crops} }
    ${fields} ;
      fg:cultivation [ fg:season ?season ; fg:${classes ? 'grewClass' : 'grew'} ?maize ] .
    FILTER (?season >= ${first} && ?season <= ${first + 2})
  } GROUP BY ?field HAVING (COUNT(*) = 3) }
  ?field ${SHAPE} .
}
ORDER BY DESC(?m2)
LIMIT 1000`,
  ];
}

function ploughed(series: Series): Example | undefined {
  const grassland = classesIn({ ...series, releases: series.releases.slice(0, -1) }, GRASSLAND);
  if (!grassland) return undefined;
  return [
    'Grassland that was ploughed',
    `SELECT ?field ?grassUntil ?crop ${HECTARES} ?wkt WHERE {
  { SELECT ?field (MAX(?season) AS ?grassUntil) WHERE {
    VALUES ?grassland { ${grassland} }
    ${series.fields} ;
      fg:cultivation [ fg:season ?season ; fg:grewClass ?grassland ] .
  } GROUP BY ?field }
  # It is arable land today.
  ?crop skos:broader* <${series.iris.concept(HCAT_SCHEME, ARABLE)}> .
  ?field fg:hcat ?crop ; ${SHAPE} .
}
ORDER BY DESC(?m2)
LIMIT 1000`,
  ];
}

function pastSeason({ iris, slug, years: [year], releases: [release] }: Series): Example {
  const [x, y] = anchorOf(release!.page(Math.floor(release!.info.fields / 2), 1)[0]!.shape);
  const [west, south, east, north] = widened([x, y, x, y], 700).map((degrees) => Number(degrees.toFixed(3)));
  const crop = release!.info.crops.length > 0 ? 'crop' : 'hcat';
  return [
    `The fields in a rectangle in ${year}`,
    `SELECT ?field ?crop ?wkt WHERE {
  GRAPH <${iris.season(slug, year!)}> {
    ?field geo:hasGeometry/geo:asWKT ?wkt .
    OPTIONAL { ?field fg:${crop} ?crop }
    FILTER (geof:sfIntersects(?wkt,
      "${writeWkt(boxShape([west!, south!, east!, north!]))}"^^geo:wktLiteral))
  }
}
LIMIT 1000`,
  ];
}

export function seasonExamples({ iris, collections }: Site): Example[] {
  const all = [...collections.values()].flatMap(({ slug, history, open }): Series[] => {
    const seasons = seasonsOf(history);
    if (seasons.size < 2) return [];
    const fields = `?field dct:isPartOf <${iris.collection(slug)}>`;
    return [{ iris, slug, years: [...seasons.keys()], releases: [...seasons.values()].map(open), fields }];
  });
  return [sequences, maize, ploughed, pastSeason].flatMap((make) =>
    all
      .map(make)
      .filter((example) => example !== undefined)
      .slice(0, 1),
  );
}
