import { dateOf } from '../fields/days.js';
import { EXACT } from '../fields/extensions.js';
import type { Release } from '../store/release.js';
import { propertiesOf, type Series } from '../store/series.js';
import { csvLine } from './csv.js';

/** A row for each field and date, with the field's two ids as a collection's CSV has them. */
export function* seriesCsv(release: Release, series: Series): Generator<string> {
  const { dated, labels, days } = series.info;
  const dates = new Map(days.map((day) => [day, [dateOf(day)]]));
  const names = propertiesOf(series.info).map(({ name }) => name);
  yield `\ufeff${csvLine(['id', ...(dated ? ['time'] : []), ...names, `${names[0]}_coverage`, `${EXACT}id`])}`;
  for (const readings of series.batches()) {
    const first = readings[0]!.fid;
    const fields = release.namesBetween(first, readings.at(-1)!.fid);
    const lines = readings.map(({ fid, day, values, coverage }) =>
      csvLine([
        fields[fid - first]!.id,
        ...(dates.get(day) ?? []),
        ...values.map((value) => labels?.[value] ?? String(value)),
        String(coverage),
        fields[fid - first]!.identifier,
      ]),
    );
    yield lines.join('');
  }
}
