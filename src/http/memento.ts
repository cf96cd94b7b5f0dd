// Past states of a field, after RFC 7089.
import { quote } from '../errors.js';
import { encodeSegment, type Iris } from '../rdf/iris.js';
import type { FieldEvent } from '../store/history.js';
import { secondsOf } from '../store/records.js';
import { HttpError } from './errors.js';

export const LINK_FORMAT = 'application/link-format';

/** The address of a state, without its extension. */
export function mementoUrl(iris: Iris, slug: string, { entry, field }: FieldEvent): string {
  return iris.at(`memento/${slug}/${entry.id}/${encodeSegment(field.id)}`);
}

export function httpDate(time: string): string {
  return new Date(time).toUTCString();
}

/** A field's URI is its own TimeGate. */
export function mementoLinks(iris: Iris, slug: string, id: string, rel = 'timemap'): string {
  return `<${iris.field(slug, id)}>; rel="original timegate", <${iris.at(`timemap/${slug}/${encodeSegment(id)}`)}>; rel="${rel}"; type="${LINK_FORMAT}"`;
}

export function statesIn(events: FieldEvent[]): FieldEvent[] {
  return events.filter(({ kind }) => kind !== 'retired');
}

/** The state that the field had at that time, or else its first. */
export function stateAt(events: FieldEvent[], header: string): FieldEvent {
  const time = /^\w{3}, \d\d \w{3} \d{4} \d\d:\d\d:\d\d GMT$/.test(header) ? Date.parse(header) : Number.NaN;
  if (Number.isNaN(time))
    throw new HttpError(400, `Accept-Datetime must be like "Sat, 01 Jun 2024 12:00:00 GMT", and is ${quote(header)}.`);
  const states = statesIn(events);
  return states.findLast(({ entry }) => secondsOf(entry.created) <= time / 1000) ?? states[0]!;
}

export function timeMap(iris: Iris, slug: string, events: FieldEvent[]): string {
  const states = statesIn(events);
  const mementos = states.map((state, i) => {
    const rel = [i === 0 && 'first', i === states.length - 1 && 'last', 'memento'].filter(Boolean).join(' ');
    return `<${mementoUrl(iris, slug, state)}.ttl>; rel="${rel}"; datetime="${httpDate(state.entry.created)}"; type="text/turtle"`;
  });
  return `${[mementoLinks(iris, slug, states[0]!.field.id, 'self'), ...mementos].join(',\n')}\n`;
}
