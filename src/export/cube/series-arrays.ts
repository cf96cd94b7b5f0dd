import type { Day } from '../../fields/days.js';
import { writeReference } from '../../fields/metadata.js';
import {
  type ObservedProperty,
  propertiesOf,
  type Reading,
  type Series,
  type SeriesInfo,
  type Statistic,
  stepsOf,
} from '../../store/series.js';
import { type Cell, type CubeArray, type Dimension, INTEGER_FILL, longestOf, placesOf } from './array.js';
import { COORDINATES, fidsOf } from './field-arrays.js';

/** The cell methods of CF, appendix E. */
const METHODS: Partial<Record<Statistic, string>> = {
  mean: 'mean',
  min: 'minimum',
  max: 'maximum',
  stdev: 'standard_deviation',
  sum: 'sum',
  majority: 'mode',
};

/** Reading over so many readings that are not wanted costs about as much as asking again. */
const LONGEST_GAP = 64;
const LONGEST_RUN = 8000;

/** Calls `take` with each reading of some fields, and with its field's place among them. The numbers must rise. */
export function eachReading(series: Series, fids: number[], take: (reading: Reading, place: number) => void): void {
  const steps = stepsOf(series.info).length;
  for (let first = 0, last = 0; first < fids.length; first = ++last) {
    const joins = (next: number): boolean =>
      (next - fids[last]! - 1) * steps <= LONGEST_GAP && (next - fids[first]!) * steps <= LONGEST_RUN;
    while (last + 1 < fids.length && joins(fids[last + 1]!)) last++;
    let place = first;
    for (const reading of series.readingsOf(fids[first]!, fids[last])) {
      while (fids[place]! < reading.fid) place++;
      if (fids[place] === reading.fid) take(reading, place);
    }
  }
}

/** Whether its values are classes that 32 bits hold beside `INTEGER_FILL`. */
export function hasSmallClasses({ type, ranges }: SeriesInfo): boolean {
  return type === 'integer' && ranges.flat().every((end) => Math.abs(end) < -INTEGER_FILL);
}

export function timeArray(time: Dimension, days: Day[]): CubeArray {
  return {
    name: time.name,
    type: 'int32',
    dimensions: [time],
    attributes: { standard_name: 'time', units: 'days since 1970-01-01', calendar: 'proleptic_gregorian', axis: 'T' },
    cost: 1,
    read: ([slice]) => placesOf(slice!).map((place) => days[place]!),
  };
}

/** An array for each of its properties, and one for the coverage. `dimensions` are the fields and, if it is dated, its days. */
export function seriesArrays(series: Series, dimensions: Dimension[]): CubeArray[] {
  const { info } = series;
  const steps = stepsOf(info);
  const values = (fill: Cell, cellOf: (reading: Reading) => Cell): Omit<CubeArray, 'name' | 'type' | 'attributes'> => ({
    dimensions,
    fill,
    cost: steps.length + 1,
    read([fields, times]) {
      const columns = new Map((times ? placesOf(times) : [0]).map((place, column) => [steps[place]!, column]));
      const cells = Array<Cell>(fields!.count * columns.size).fill(fill);
      eachReading(series, fidsOf(fields!), (reading, row) => {
        const column = columns.get(reading.day);
        if (column !== undefined) cells[row * columns.size + column] = cellOf(reading);
      });
      return cells;
    },
  });
  const properties = propertiesOf(info).map((property): CubeArray => {
    const { name, at } = property;
    const heading = { name, attributes: attributesOf(info, property) };
    const { labels = [] } = info;
    if (info.type === 'string')
      return {
        ...heading,
        type: 'string',
        longest: () => longestOf(labels),
        ...values('', (reading) => labels[reading.values[at]!]!),
      };
    const [type, fill] = hasSmallClasses(info) ? (['int32', INTEGER_FILL] as const) : (['float64', NaN] as const);
    return { ...heading, type, ...values(fill, (reading) => reading.values[at]!) };
  });
  const coverage: CubeArray = {
    name: `${info.name}_coverage`,
    type: 'float64',
    attributes: {
      long_name: `share of the field that had data for ${info.name}`,
      units: '1',
      coordinates: COORDINATES,
    },
    ...values(Number.NaN, (reading) => reading.coverage),
  };
  return [...properties, coverage];
}

function attributesOf(info: SeriesInfo, { statistic }: ObservedProperty): CubeArray['attributes'] {
  const { name, title = name, unit, license, attribution, sources, statistics } = info;
  const method = METHODS[statistic];
  return {
    long_name: statistics.length > 1 ? `${title} (${statistic})` : title,
    // CF readers take any unit with "since" for a calendar's, and fail on "days since sowing".
    [unit?.includes('since') ? 'unit_label' : 'units']: unit,
    cell_methods: method && `area: ${method}`,
    coordinates: COORDINATES,
    ancillary_variables: `${name}_coverage`,
    source:
      sources.length > 3
        ? `${sources[0]!.name} and ${sources.length - 1} more`
        : sources.map((source) => source.name).join(', '),
    license: license && writeReference(license),
    attribution,
  };
}
