// A search that starts from one named field needs no probe of the columns, since its geometry is known.
//
//     SELECT DISTINCT ?g { <f1> geo:hasGeometry ?g . ?g geo:asWKT ?w }
//     SELECT DISTINCT ?g { VALUES ?g { <g1> } }
import { propertiesIn } from '../../model/paths.js';
import { type Pattern, tableOf } from '../../model/query.js';
import { TO_GEOMETRY } from '../../spatial/index.js';
import type { Session } from '../glossary.js';

/** Patterns that give the variable every value that `driving` does, and that are quicker if they differ. */
export async function fromNamedField(variable: string, driving: Pattern[], session: Session): Promise<Pattern[]> {
  const { columns, index } = session;
  if (!columns) return driving;
  for (const step of driving) {
    if (step.kind !== 'triple' || step.path || step.object !== variable) continue;
    const properties = propertiesIn({ ...step, path: step.ownPath });
    const geometry = properties.every((property) => TO_GEOMETRY.includes(property)) && index.geometryOf(step.subject);
    if (geometry && (await columns.hasOnlyOwnGeometries())) return [tableOf([variable], [[geometry]])];
  }
  return driving;
}
