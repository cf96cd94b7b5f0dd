import { dateOf } from '../fields/days.js';
import type { Release } from '../store/release.js';
import { propertiesOf, type Series } from '../store/series.js';
import { csvLine } from './csv.js';

/** A row for each field and date, by the source's id, so that `observe` reads it again. */
export function* seriesCsv(release: Release, series: Series): Generator<string> {
  const { dated, labels, days } = series.info;
  const dates = new Map(days.map((day) => [day, [dateOf(day)]]));
  const names = propertiesOf(series.info).map(({ name }) => name);
  yield `\ufeff${csvLine(['id', ...(dated ? ['time'] : []), ...names, `${names[0]}_coverage`])}`;
  for (const readings of series.batches()) {
    const first = readings[0]!.fid;
    const fields = release.namesBetween(first, readings.at(-1)!.fid);
    const lines = readings.map(({ fid, day, values, coverage }) =>
      csvLine([
        fields[fid - first]!.identifier,
        ...(dates.get(day) ?? []),
        ...values.map((value) => labels?.[value] ?? String(value)),
        String(coverage),
      ]),
    );
    yield lines.join('');
  }
}
