import { dateOf } from '../fields/days.js';
import { propertiesOf, type SeriesInfo } from '../store/series.js';

/** A series as `observe` and `list` report it. */
export interface SeriesSummary
  extends Pick<SeriesInfo, 'name' | 'title' | 'unit' | 'statistics' | 'fields' | 'shelved'> {
  /** The name of each statistic's property. */
  properties: string[];
  dates: string[];
  /** Of each property. */
  observations: number;
  sources: string[];
}

export function summaryOf(info: SeriesInfo): SeriesSummary {
  const { name, title, unit, statistics, fields, shelved, readings, days, sources } = info;
  const properties = propertiesOf(info).map((property) => property.name);
  const names = sources.map((source) => source.name);
  return {
    name,
    title,
    unit,
    statistics,
    properties,
    dates: days.map(dateOf),
    fields,
    observations: readings,
    shelved,
    sources: names,
  };
}
