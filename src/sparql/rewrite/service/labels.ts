// Wikidata's label service binds ?xLabel, ?xAltLabel and ?xDescription if the query selects them. It sees only the
// part inside the SERVICE, so those that the rest of the query uses are asked for by name:
//
//   SELECT ?itemLabel { SERVICE <…> { ?item … SERVICE wikibase:label { bd:serviceParam … } } }
//   SELECT ?itemLabel { SERVICE <…> { ?item … SERVICE wikibase:label { bd:serviceParam … . ?item rdfs:label ?itemLabel } } }
import { PREFIXES } from '../../../rdf/namespaces.js';
import { type Block, type Pattern, type Select, type TriplePattern, triple } from '../../model/query.js';
import { expressionsOf, inScope, patternsIn, variablesIn } from '../../model/walk.js';

const LABEL_SERVICE = '<http://wikiba.se/ontology#label>';
const SERVICE_PARAM = '<http://www.bigdata.com/rdf#serviceParam>';

/** In the order in which the service tries them. */
const SUFFIXES = [
  ['AltLabel', `<${PREFIXES.skos}altLabel>`],
  ['Label', `<${PREFIXES.rdfs}label>`],
  ['Description', '<http://schema.org/description>'],
] as const;

function isParameter(pattern: Pattern): boolean {
  return pattern.kind === 'triple' && pattern.subject === SERVICE_PARAM;
}

/** One of Blazegraph's own services. It is no pattern, but a function of the variables that are bound around it. */
export function isBuiltInService(pattern: Pattern): boolean {
  return pattern.kind === 'service' && pattern.patterns.some(isParameter);
}

/** What the label services of a group are asked for. */
export function labelRequestsIn(patterns: Pattern[]): TriplePattern[] {
  return patterns
    .flatMap((pattern) => (pattern.kind === 'service' && pattern.name === LABEL_SERVICE ? pattern.patterns : []))
    .filter((pattern): pattern is TriplePattern => pattern.kind === 'triple' && !isParameter(pattern));
}

/** The label services that name no labels. One in a subquery has that subquery's SELECT to go by. */
function automaticIn(patterns: Pattern[]): Block[] {
  return patterns.flatMap((pattern): Block[] => {
    if (pattern.kind !== 'service')
      return 'patterns' in pattern && pattern.kind !== 'select' ? automaticIn(pattern.patterns) : [];
    return pattern.name === LABEL_SERVICE && pattern.patterns.every(isParameter) ? [pattern] : [];
  });
}

export function nameLabels(query: Select): void {
  const all = patternsIn([query]);
  const services = all.flatMap((pattern) => {
    const labellers = pattern.kind === 'service' ? automaticIn(pattern.patterns) : [];
    return labellers.length > 0 ? [{ labellers, variables: inScope([pattern]) }] : [];
  });
  if (services.length === 0) return;
  const given = (pattern: Pattern): string[] => {
    if (pattern.kind === 'select') return pattern.projection.flatMap(({ variable, expr }) => (expr ? variable : []));
    return 'patterns' in pattern && pattern.kind !== 'service' ? [] : inScope([pattern]);
  };
  const bound = new Set(all.flatMap(given));
  const read = (pattern: Pattern): string[] => [
    ...(pattern.kind === 'select' ? inScope([pattern]) : []),
    ...expressionsOf(pattern).flatMap(variablesIn),
  ];
  for (const variable of new Set(all.flatMap(read))) {
    const [suffix, property] = SUFFIXES.find(([ending]) => variable.endsWith(ending)) ?? [];
    const subject = suffix && variable.slice(0, -suffix.length);
    if (!subject || bound.has(variable) || !bound.has(subject)) continue;
    // A variable that no such SERVICE has is a local one, whose values will be sent along.
    const owners = services.filter(({ variables }) => variables.includes(subject));
    for (const { labellers } of owners.length > 0 ? owners : services.slice(0, 1))
      for (const { patterns } of labellers) patterns.push(triple(subject, property!, variable));
  }
}
