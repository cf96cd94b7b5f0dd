// Where a condition holds for many fields, they become a set of numbers that the columns join, and no table of IRIs.
//
//     ?g geo:asWKT ?w . ?r geo:asWKT ?v FILTER (geof:sfWithin(?w, ?v))
//     ?g geo:asWKT ?w . ?r geo:asWKT ?v . VALUES (?r ?1) { (<r1> 0) (<r2> 1) … } ?g <urn:fieldgraph:found:…> ?1
import { randomUUID } from 'node:crypto';
import { type Box, boxesMeet, type Shape } from '../../../geo/shape.js';
import { inverted, type Sieve } from '../../../geo/sieve.js';
import { DATATYPES } from '../../../rdf/literals.js';
import { orUnbound } from '../../functions/call.js';
import { Geometry } from '../../functions/geometry.js';
import type { Result } from '../../functions/geosparql.js';
import { CRS84_IRI, withProjections } from '../../functions/projections.js';
import { type Table, type TriplePattern, tableOf, triple } from '../../model/query.js';
import { addFields, emptySet, SET_PROPERTY } from '../../spatial/field-sets.js';
import { AS_WKT, type Hit } from '../../spatial/index.js';
import { estimateIn, type Sweepable, sweep } from '../../spatial/sweep.js';
import { literalTerm } from '../../terms.js';
import { evaluate, type Leaves, type Sample } from '../calls/evaluate.js';
import type { Anchor, Session } from '../glossary.js';
import type { Condition } from './conditions.js';
import type { Option } from './match-all.js';
import { hitsFor } from './reach.js';
import { sieveFor } from './sieves.js';

/** A sweep pays from so many candidates in all, and so many for each sample. */
const [MANY, MANY_EACH] = [600, 30];
/** So many samples are looked at to tell that. */
const TRIED = 20;

/** A complement has nearly all fields, for each sample. */
const MAX_COMPLEMENTS = 20;

function hasMany({ condition }: Option, samples: Sample[], collections: Sweepable[]): boolean {
  const tried = samples.filter((_, i) => i % Math.ceil(samples.length / TRIED) === 0);
  const wanted = Math.max(MANY_EACH, MANY / samples.length) * tried.length;
  let count = 0;
  const tally = (window: Box): Hit[] => {
    for (const fields of collections) count += estimateIn(window, fields);
    return [];
  };
  for (const sample of tried) if (count < wanted) hitsFor(condition.reaches, sample.leaves(), tally);
  return count >= wanted && count > 0;
}

/** For a sample that has no better sieve, such as an invalid polygon among valid ones. */
function windowsOf({ reaches }: Condition, leaves: Leaves): Sieve {
  const windows: Box[] = [];
  hitsFor(reaches, leaves, (window) => {
    windows.push(window);
    return [];
  });
  const sieve: Sieve = {
    within: (box) => windows.some((window) => boxesMeet(window, box)) && sieve,
    judge: () => undefined,
  };
  return sieve;
}

/** The table of the samples' numbers, and the pattern that matches the set. Undefined if `matchAll` is the better way. */
export async function matchMany(
  option: Option,
  anchor: Anchor,
  key: string[],
  samples: Sample[],
  session: Session,
): Promise<[Table, TriplePattern, size: number] | undefined> {
  const { index, columns } = session;
  const { condition, target, keepErrors } = option;
  if (!columns || keepErrors || key.includes(anchor.subject) || !anchor.properties.includes(AS_WKT)) return undefined;
  const layers = index.layersIn(anchor.graph);
  if (!(await withProjections(() => hasMany(option, samples, layers)))) return undefined;
  if (condition.opposite && samples.length > MAX_COMPLEMENTS) return undefined;
  const isFunctional = index.isFunctional(anchor.properties);
  const set = emptySet();
  const numbers = samples.map((_, i) => literalTerm(String(i), DATATYPES.integer));
  for (const [i, sample] of samples.entries()) {
    const leaves = sample.leaves();
    const passes = (value: Result): Promise<boolean> =>
      withProjections(() => orUnbound(() => evaluate(condition.expr, leaves.set(target, value))) === true);
    const others = await withProjections(() =>
      hitsFor(condition.reaches, leaves, (window) => index.searchOthers(window, anchor.properties)),
    );
    for (const { subject, value } of others.map((hit) => hit.entry())) {
      if (!isFunctional && index.entriesOf(subject, anchor.properties).length > 1) return undefined;
      if (await passes(value)) set.others.push([subject, numbers[i]]);
    }
    const own = await withProjections(() => sieveFor(condition.opposite ?? condition.expr, target, leaves));
    const sieve = own && condition.opposite ? inverted(own) : own;
    if (!sieve && i === 0) return undefined;
    const decide = (shape: Shape, serial: number): Promise<boolean> =>
      passes(new Geometry([shape], { crs: CRS84_IRI, syntax: 'wkt', serial }));
    for (const fields of layers)
      await sweep(fields, sieve ?? windowsOf(condition, leaves), decide, (first, end) => addFields(set, i, first, end));
  }
  const [property, number] = [`${SET_PROPERTY}${randomUUID()}>`, session.fresh()];
  columns.sets.set(property, set);
  return [
    tableOf(
      [...key, number],
      samples.map((sample, i) => [...sample.key, numbers[i]]),
    ),
    triple(anchor.subject, property, number),
    set.size + set.others.length,
  ];
}
