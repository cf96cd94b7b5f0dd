// Spatial triple patterns that other stores answer. Here each would match nothing, so it is refused with the standard form.
import { QueryError } from '../errors.js';
import { propertiesIn } from '../model/paths.js';
import { type Select, triple } from '../model/query.js';
import { patternsIn } from '../model/walk.js';
import { abridged } from '../model/write.js';
import { AS_WKT, TO_GEOMETRY } from '../spatial-index.js';
import { type Ask, matches } from './ask.js';
import { problemWithProperty, standardForm } from './names.js';

/** Ways to a shape that other data has, and misspellings of ours. */
const OTHER_WAYS =
  /\/geosparql#(defaultGeometry|hasSerialization|asWKT|hasGeometry)>$|\/wgs84_pos#(lat|long|geometry)>$/i;

export async function refuseProperties(select: Select, ask: Ask): Promise<void> {
  const all = patternsIn([select]);
  const triples = all.filter((pattern) => pattern.kind === 'triple');
  for (const property of new Set(triples.flatMap(propertiesIn))) {
    const problem = problemWithProperty(property.slice(1, -1));
    // A publisher's own graph may state it.
    if (problem && !(await matches([triple('?s', property, '?o')], ask)))
      throw new QueryError(
        'invalid',
        `${abridged(property)} ${problem}, and no triple has it. ${standardForm(property.slice(1, -1))}`,
      );
  }
  // Beside others in a path or in an OPTIONAL, these are how a client finds out what a store has.
  for (const pattern of select.patterns) {
    if (pattern.kind !== 'triple' || pattern.predicate === AS_WKT || TO_GEOMETRY.includes(pattern.predicate)) continue;
    if (OTHER_WAYS.test(pattern.predicate) && !(await matches([triple('?s', pattern.predicate, '?o')], ask)))
      throw new QueryError(
        'invalid',
        `No triple has ${abridged(pattern.predicate)}. For a field's shape, write: ?field geo:hasGeometry/geo:asWKT ?wkt`,
      );
  }
}
