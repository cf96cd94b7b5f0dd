// Which value of a field gives which triple. The lift, the counts in VoID and the columns that SPARQL reads all follow this.
import { type Column, takesListsApart } from '../../fields/columns.js';
import { isKnown, type KnownName } from '../../fields/fiboa.js';
import type { Field } from '../../fields/field.js';
import type { Summary } from '../../fields/summary.js';
import type { Value } from '../../fields/value.js';
import { encodeSegment, type Iris } from '../iris.js';
import { double, english, literalFor, tagged, text } from '../literals.js';
import { a, dct, geo } from '../namespaces.js';
import { externalIri, type Iri, type Term } from '../terms.js';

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

export type Attributes = Omit<Field, 'shape'>;

/** The triple's object is made from a value of the field. */
export interface FromValue {
  from: 'value';
  /** Undefined if the field has none. */
  read(field: Attributes): Value | undefined;
  /** Whether each item of a list is a value of its own. */
  hasItems: boolean;
  /** What all its objects start with, if they are IRIs under the base URL. */
  prefix: string;
  object(value: Value): Term;
  /** How many triples it gives for a whole collection. */
  count(summary: Summary): number;
}

/** The object may also be the same for all fields, the field's geometry, or the literal of its shape. */
export type Rule = { subject: 'field' | 'geometry'; predicate: Iri } & (
  | FromValue
  | { from: 'constant'; object: Iri }
  | { from: 'geometry' | 'shape' }
);

type Making = Pick<FromValue, 'prefix' | 'object'>;

/** In the order in which documents have the triples. */
export function rulesFor(iris: Iris, slug: string, columns: Column[]): Rule[] {
  const { fg } = iris;
  const constant = (predicate: Iri, object: Iri, subject: Rule['subject'] = 'field'): Rule => ({
    subject,
    predicate,
    from: 'constant',
    object,
  });
  const own = (predicate: Iri, name: keyof Attributes, making: Making, counted: 'fields' | 'polygons'): Rule => ({
    subject: 'field',
    predicate,
    from: 'value',
    read: (field) => field[name] ?? undefined,
    hasItems: false,
    count: (summary) => summary[counted],
    ...making,
  });
  const measure: Making = { prefix: '', object: (value) => double(value as number) };
  const named = (mint: (name: string) => Iri): Making => ({ prefix: mint(''), object: (name) => mint(name as string) });
  return [
    constant(a, fg('Field')),
    constant(a, geo('Feature')),
    own(dct('identifier'), 'identifier', { prefix: '', object: (value) => text(value as string) }, 'fields'),
    constant(dct('isPartOf'), iris.collection(slug)),
    own(geo('hasMetricArea'), 'area', measure, 'polygons'),
    own(geo('hasMetricPerimeterLength'), 'perimeter', measure, 'polygons'),
    ...inOrder(columns).flatMap((column) => columnRules(iris, slug, column)),
    own(fg('cell'), 'cell', named(iris.cell), 'fields'),
    own(fg('boundary'), 'boundary', named(iris.boundary), 'fields'),
    { subject: 'field', predicate: geo('hasGeometry'), from: 'geometry' },
    { subject: 'field', predicate: geo('hasDefaultGeometry'), from: 'geometry' },
    constant(a, geo('Geometry'), 'geometry'),
    { subject: 'geometry', predicate: geo('asWKT'), from: 'shape' },
  ];
}

function inOrder(columns: Column[]): Column[] {
  const order = Object.keys(TERMS);
  const rank = ({ name }: Column): number => (isKnown(name) ? order.indexOf(name) : order.length);
  return columns.toSorted((left, right) => rank(left) - rank(right));
}

function columnRules(iris: Iris, slug: string, column: Column): Rule[] {
  const { name, rdf, items, count } = column;
  const terms: [Iri, Form][] = isKnown(name)
    ? Object.entries(TERMS[name]).map(([term, form]) => [iris.fg(term), form])
    : [[(rdf?.property as Iri) ?? iris.column(slug, name), 'literal']];
  return terms.map(([predicate, form]) => ({
    subject: 'field',
    predicate,
    from: 'value',
    read: ({ properties }) => (Object.hasOwn(properties, name) ? properties[name] : undefined),
    hasItems: name === 'category' || takesListsApart(rdf),
    count: ({ categories }) => (name === 'category' ? categories : (items ?? count)),
    ...makingOf(iris, slug, column, form),
  }));
}

function makingOf(iris: Iris, slug: string, { type, rdf }: Column, form: Form): Making {
  const { language, scheme, template } = rdf ?? {};
  const plain = (object: Making['object']): Making => ({ prefix: '', object });
  const concept = (name: string): Making => ({
    prefix: iris.concept(name, ''),
    object: (value) => iris.concept(name, String(value)),
  });
  if (language) return plain((value) => tagged(String(value), language));
  if (scheme) return concept(ownScheme(slug, scheme));
  if (template) {
    const filled = (value: string): string =>
      template === '{value}' ? value : template.replaceAll('{value}', () => encodeSegment(value));
    return plain((value) => externalIri(filled(String(value))) ?? text(String(value)));
  }
  if (form === 'literal') return plain((value) => literalFor(value, type));
  if (form === 'english') return plain((value) => english(String(value)));
  if (form === 'link') return plain((value) => externalIri(String(value)) ?? text(String(value)));
  return concept(form(slug));
}
