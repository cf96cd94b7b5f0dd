import { type Column, itemsOf, takesListsApart } from '../fields/columns.js';
import { isKnown, type KnownName } from '../fields/fiboa.js';
import type { Field } from '../fields/field.js';
import type { Summary } from '../fields/summary.js';
import type { Value } from '../fields/value.js';
import { writeWkt } from '../geo/wkt.js';
import { encodeSegment, fragment, type Iris } from './iris.js';
import { double, english, literalFor, tagged, text, wkt } from './literals.js';
import { a, dct, geo } from './namespaces.js';
import { externalIri, type Iri, type Term, type Triple } from './terms.js';

export const METHOD_SCHEME = 'determination-method';
export const CATEGORY_SCHEME = 'category';
export const HCAT_SCHEME = 'hcat';

export function cropScheme(slug: string): string {
  return `${slug}-crops`;
}

/** The scheme that a mapping makes of a column. No slug has a dot, so no two collections' can be the same. */
export function ownScheme(slug: string, name: string): string {
  return `${slug}.${name}`;
}

/** How a value becomes an object: as its column's literal, as English text, as a link, or as a concept of a scheme. */
type Form = 'literal' | 'english' | 'link' | ((slug: string) => string);

/** The `fg:` terms of each known property. */
const TERMS: Record<KnownName, Record<string, Form>> = {
  'crop:code': { crop: cropScheme, cropCode: 'literal' },
  'crop:name': { cropName: 'literal' },
  'crop:name_en': { cropNameEn: 'english' },
  'crop:code_list': { cropCodeList: 'link' },
  'hcat:code': { hcat: () => HCAT_SCHEME },
  'hcat:name': { hcatName: 'literal' },
  'hcat:name_en': { hcatNameEn: 'english' },
  category: { category: () => CATEGORY_SCHEME },
  'metrics:area': { statedArea: 'literal' },
  'metrics:perimeter': { statedPerimeter: 'literal' },
  'determination:method': { determinationMethod: () => METHOD_SCHEME },
  'determination:datetime': { determinationDateTime: 'literal' },
  'determination:details': { determinationDetails: 'literal' },
  flik: { flik: 'literal' },
  'inspire:id': { inspireId: 'link' },
  'admin:country_code': { countryCode: 'literal' },
  'admin:subdivision_code': { subdivisionCode: 'literal' },
};

/** The local name of every predicate that a field can have beside its collection's own. */
export const FIELD_TERMS = new Set([
  ...['identifier', 'isPartOf', 'hasGeometry', 'hasDefaultGeometry', 'asWKT', 'hasMetricArea'],
  ...['hasMetricPerimeterLength', 'cell', 'boundary', ...Object.values(TERMS).flatMap(Object.keys)],
]);

interface Rule {
  column: Column;
  predicate: Iri;
  object(value: Value): Term;
}

function rulesFor(iris: Iris, slug: string, columns: Column[]): Rule[] {
  const order = Object.keys(TERMS);
  const rank = ({ name }: Column): number => (isKnown(name) ? order.indexOf(name) : order.length);
  return columns
    .toSorted((left, right) => rank(left) - rank(right))
    .flatMap((column) => {
      const terms: [Iri, Form][] = isKnown(column.name)
        ? Object.entries(TERMS[column.name]).map(([term, form]) => [iris.fg(term), form])
        : [[(column.rdf?.property as Iri) ?? iris.column(slug, column.name), 'literal']];
      return terms.map(([predicate, form]) => ({ column, predicate, object: objectMaker(iris, slug, column, form) }));
    });
}

function objectMaker(iris: Iris, slug: string, { type, rdf }: Column, form: Form): Rule['object'] {
  const { language, scheme: own, template } = rdf ?? {};
  if (language) return (value) => tagged(String(value), language);
  if (own) return (value) => iris.concept(ownScheme(slug, own), String(value));
  if (template) {
    const filled = (value: string): string =>
      template === '{value}' ? value : template.replaceAll('{value}', () => encodeSegment(value));
    return (value) => externalIri(filled(String(value))) ?? text(String(value));
  }
  if (form === 'literal') return (value) => literalFor(value, type);
  if (form === 'english') return (value) => english(String(value));
  if (form === 'link') return (value) => externalIri(String(value)) ?? text(String(value));
  const scheme = form(slug);
  return (value) => iris.concept(scheme, String(value));
}

function hasItems({ name, rdf }: Column): boolean {
  return name === 'category' || takesListsApart(rdf);
}

export type Lift = (field: Field) => Triple[];

/** The one function from a field to its triples. Documents, dumps and the SPARQL store all use it. */
export function createLift(iris: Iris, slug: string, columns: Column[]): Lift {
  const rules = rulesFor(iris, slug, columns);
  const collection = iris.collection(slug);
  const { fg } = iris;
  return ({ id, identifier, shape, area, perimeter, cell, boundary, properties }) => {
    const field = iris.field(slug, id);
    const geometry = fragment(field, 'geometry');
    const triples: Triple[] = [
      [field, a, fg('Field')],
      [field, a, geo('Feature')],
      [field, dct('identifier'), text(identifier)],
      [field, dct('isPartOf'), collection],
    ];
    if (area !== null) triples.push([field, geo('hasMetricArea'), double(area)]);
    if (perimeter !== null) triples.push([field, geo('hasMetricPerimeterLength'), double(perimeter)]);
    for (const { column, predicate, object } of rules) {
      if (!Object.hasOwn(properties, column.name)) continue;
      const value = properties[column.name]!;
      if (!hasItems(column)) triples.push([field, predicate, object(value)]);
      else for (const item of itemsOf(value)) triples.push([field, predicate, object(item)]);
    }
    triples.push(
      [field, fg('cell'), iris.cell(cell)],
      [field, fg('boundary'), iris.boundary(boundary)],
      [field, geo('hasGeometry'), geometry],
      [field, geo('hasDefaultGeometry'), geometry],
      [geometry, a, geo('Geometry')],
      [geometry, geo('asWKT'), wkt(writeWkt(shape))],
    );
    return triples;
  };
}

/** How many triples the lift gives for each predicate over a whole collection, without running it. */
export function countLifted(
  iris: Iris,
  slug: string,
  { fields, polygons, categories, columns }: Summary,
): Map<Iri, number> {
  const onEach = [dct('identifier'), dct('isPartOf'), iris.fg('cell'), iris.fg('boundary')];
  const counts: [Iri, number][] = [
    [a, 3 * fields],
    ...[...onEach, geo('hasGeometry'), geo('hasDefaultGeometry'), geo('asWKT')].map((p): [Iri, number] => [p, fields]),
    [geo('hasMetricArea'), polygons],
    [geo('hasMetricPerimeterLength'), polygons],
    ...rulesFor(iris, slug, columns).map(({ column, predicate }): [Iri, number] => [
      predicate,
      column.name === 'category' ? categories : (column.items ?? column.count),
    ]),
  ];
  const totals = new Map<Iri, number>();
  for (const [predicate, count] of counts) if (count > 0) totals.set(predicate, (totals.get(predicate) ?? 0) + count);
  return totals;
}
