import { readFileSync } from 'node:fs';
import { parse } from 'yaml';
import { shareOf } from '../fields/together.js';
import { countryAt } from '../geo/countries.js';
import type { Box } from '../geo/shape.js';
import { packageFile } from '../package.js';

/** What tells the source of a shipped mapping. */
interface Marks {
  /** Many agencies use one schema, such as INSPIRE's, and a mapping states the licence and the credit of only one. */
  within: Box;
  /** A box around a country takes in parts of its neighbours. A source from all over the world has none. */
  countries?: string[];
  /** Those that the mapping reads, and others where these are too common. */
  columns: string[];
}

export interface Fitting {
  name: string;
  title: string;
  /** Its variants, if the user has to choose one. */
  variants: string[];
}

/** EuroCrops publishes agencies' files again, with columns and a licence of its own. */
const REPUBLISHED = 'ec_hcat_c';

const PLACED_FIELDS = 30;

/** The outlines of countries are coarse, so a field may seem to lie this far beyond a border, in degrees: 2 to 3 km. */
const BORDER = 0.03;

function lieIn(countries: string[] | undefined, boxes: Box[]): boolean {
  if (!countries) return true;
  const step = Math.ceil(boxes.length / PLACED_FIELDS);
  const isNear = ([x, y]: Box): boolean => {
    // The outlines lack small islands, and give disputed land to no country.
    const own = countryAt(x, y)?.code;
    if (own === undefined || countries.includes(own)) return true;
    const around = [-BORDER, 0, BORDER];
    return around.some((dx) => around.some((dy) => countries.includes(countryAt(x + dx, y + dy)?.code ?? '')));
  };
  return (
    shareOf(
      boxes.filter((_, at) => at % step === 0),
      isNear,
    ) >= 0.9
  );
}

/** The shipped mapping for a source that has these columns, and fields in these boxes. */
export function fittingMapping(columns: string[], boxes: Box[], fileNames: string[]): Fitting | undefined {
  const all: Record<string, Marks> = JSON.parse(readFileSync(packageFile('mappings/sources.json'), 'utf8'));
  const present = new Set(columns.map((column) => column.toLowerCase()));
  const name = Object.keys(all).find((candidate) => {
    const [west, south, east, north] = all[candidate]!.within;
    const needed = all[candidate]!.columns.map((column) => column.toLowerCase());
    return (
      needed.every((column) => present.has(column)) &&
      present.has(REPUBLISHED) === needed.includes(REPUBLISHED) &&
      shareOf(boxes, ([x, y]) => x >= west && x <= east && y >= south && y <= north) >= 0.99 &&
      lieIn(all[candidate]!.countries, boxes)
    );
  });
  if (name === undefined) return undefined;
  const mapping = parse(readFileSync(packageFile(`mappings/${name}.yaml`), 'utf8'));
  const variants = Object.keys(mapping.variants ?? {});
  const named = variants.filter((variant) => fileNames.some((file) => file.includes(variant)));
  return { name, title: mapping.title, variants: named.length === 1 ? [] : variants };
}
