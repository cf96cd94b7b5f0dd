// One pass over a GML file, for what GDAL's driver would get wrong in silence.
import { InputError } from '../../errors.js';
import type { Place } from '../source.js';
import type { Paging } from '../whole.js';
import { recordsIn } from '../xml/files.js';
import type { XmlElement } from '../xml/records.js';

export interface GmlSurvey {
  paging: Paging;
  /** The `srsName`s of its geometries. */
  crss: Set<string>;
  /** Whether its lists of positions have heights, where they do not say. */
  heights: boolean;
}

const MEMBER = /^(member|featureMembers?)$/;
const MAX_CRSS = 10;

export async function surveyGml(place: Place): Promise<GmlSurvey> {
  const paging: Paging = { rows: 0 };
  const crss = new Set<string>();
  /** The line of the first list with each dimension. */
  const dimensions = new Map<number, number>();
  const notice = (element: XmlElement): boolean => {
    const { name, attributes, parent } = element;
    if (!parent) Object.assign(paging, pagingOf(attributes));
    else if (MEMBER.test(parent.name) && name !== 'FeatureCollection') paging.rows++;
    if (name === 'truncatedResponse') paging.more = true;
    if (attributes.srsName && name !== 'Envelope' && name !== 'Box' && crss.size < MAX_CRSS)
      crss.add(attributes.srsName);
    return name === 'posList' && !statesDimension(element);
  };
  for await (const lists of recordsIn(place, undefined, notice)) {
    for (const { text, line } of lists) {
      const dimension = dimensionOf(text.trim().split(/\s+/));
      if (dimension && !dimensions.has(dimension)) dimensions.set(dimension, line);
    }
  }
  if (dimensions.size > 1)
    throw new InputError(
      `${place.label} has positions with a height (line ${dimensions.get(3)}) and without (line ${dimensions.get(2)}), and does not say which are which. Add srsDimension="3" to those that have one.`,
    );
  return { paging, crss, heights: dimensions.has(3) };
}

/** WFS 2.0 counts with the first two, and WFS 1.1 with the third. Any may be "unknown". */
function pagingOf({
  numberMatched,
  numberReturned,
  numberOfFeatures,
  next,
  previous,
}: Record<string, string>): Partial<Paging> {
  const [matched, returned] = [numberMatched, numberReturned ?? numberOfFeatures].map(
    (text) => Number(text) || undefined,
  );
  return {
    matched: matched ?? (next || previous ? undefined : returned),
    more: Boolean(next),
    earlier: Boolean(previous),
  };
}

function statesDimension(element: XmlElement | undefined): boolean {
  return element !== undefined && (element.attributes.srsDimension !== undefined || statesDimension(element.parent));
}

/** The CRS cannot tell: files name one of three dimensions and have pairs, and the other way round. */
function dimensionOf(numbers: string[]): number | undefined {
  const possible = [2, 3].filter((size) => numbers.length % size === 0 && numbers.length >= 2 * size);
  const closed = possible.filter((size) => [0, 1].every((i) => Number(numbers[i]) === Number(numbers.at(i - size))));
  if (closed.length === 1) return closed[0];
  // Read with the wrong size, a line jumps about between eastings, northings and heights.
  const [pairs, triples] = [2, 3].map((size) =>
    numbers
      .slice(size)
      .reduce((sum, number, i) => sum + (i % size < 2 ? Math.abs(Number(number) - Number(numbers[i])) : 0), 0),
  );
  const clear = pairs! > 20 * triples! ? 3 : triples! > 20 * pairs! ? 2 : undefined;
  return possible.find((size) => size === clear);
}

/** The element that holds the first polygon among a file's first geometries. */
export async function polygonHolder(place: Place): Promise<string | undefined> {
  let seen = 0;
  for await (const shapes of recordsIn(place, undefined, ({ name }) =>
    /^(Multi)?(Polygon|Surface|Point|Curve|LineString)$/.test(name),
  )) {
    const polygon = shapes.find(({ name }) => /Polygon|Surface/.test(name));
    seen += shapes.length;
    if (polygon || seen > 100) return polygon?.parent?.name;
  }
  return undefined;
}
