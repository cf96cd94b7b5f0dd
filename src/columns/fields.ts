// The columns of a release. Part 0 is the field's id as its IRI has it, and part i + 1 is the object of rule i.
// They hold nothing of the base URL, so that an ingest can write them.
import { itemsOf } from '../fields/columns.js';
import type { Value } from '../fields/value.js';
import { createIris, encodeSegment } from '../rdf/iris.js';
import { type Attributes, type FromValue, rulesFor } from '../rdf/lift/rules.js';
import type { Release } from '../store/release.js';
import { cellOf } from './kinds.js';
import type { Entry, Filler, Filling } from './table.js';

const ANYWHERE = createIris('http://example.org/');

/** A column with more distinct values than this is not worth remembering them. */
const MAX_REMEMBERED = 5000;

/** Makes the function that puts a rule's objects into the current row. */
function putter(rule: FromValue, part: number, filler: Filler): (field: Attributes) => void {
  let remembered: Map<Value, Entry> | undefined = new Map();
  const entryFor = (read: Value): Entry => {
    const known = remembered?.get(read);
    if (known) return known;
    // A text that is cut from a larger one would keep all of that in memory.
    const value = remembered ? structuredClone(read) : read;
    const [kind, text] = cellOf(rule.object(value));
    const entry = filler.entry(part, [kind, kind === 'iri' ? text.slice(rule.prefix.length) : text], rule.hasItems);
    if (remembered && remembered.set(value, entry).size > MAX_REMEMBERED) remembered = undefined;
    return entry;
  };
  return (field) => {
    const value = rule.read(field);
    if (value === undefined) return;
    if (!rule.hasItems) filler.put(entryFor(value));
    else for (const item of itemsOf(value)) filler.put(entryFor(item));
  };
}

export function fieldFilling(release: Release): Filling {
  const { fields, columns } = release.info;
  return {
    size: fields,
    *fill(filler) {
      const putters = rulesFor(ANYWHERE, 'any', columns).flatMap((rule, i) =>
        rule.from === 'value' ? putter(rule, i + 1, filler) : [],
      );
      for (const batch of release.attributes()) {
        for (const field of batch) {
          filler.put(filler.entry(0, ['iri', encodeSegment(field.id)], false));
          for (const put of putters) put(field);
          filler.endRow();
        }
        yield;
      }
    },
  };
}
