import type { ColumnType, RdfForm } from '../../fields/columns.js';
import { isKnown } from '../../fields/fiboa.js';
import { writeReference } from '../../fields/metadata.js';
import { boxShape } from '../../geo/window.js';
import { writeWkt } from '../../geo/wkt.js';
import { seasonsOf } from '../../store/catalogue.js';
import type { Config } from '../../store/config.js';
import type { Collection } from '../../store/folder.js';
import { fragment, type Iris } from '../iris.js';
import { licenseIri } from '../licenses.js';
import { cropScheme } from '../lift/rules.js';
import { DATATYPES, dateTime, double, english, integer, text, wkt } from '../literals.js';
import { a, authority, dcat, dct, foaf, mediaTypeIri, owl, rdfs, rdf as rdfTerm, schema, skos } from '../namespaces.js';
import { describe, externalIri, type Iri, type Triple } from '../terms.js';
import { DUMP_FORMATS } from '../write/formats.js';

export function titleOf({ slug, release }: Collection): string {
  return release.info.about.title ?? slug;
}

export const AGRICULTURE = authority('data-theme/AGRI');
export const KEYWORDS = ['field boundaries', 'agriculture', 'fiboa'];

/** The catalogue's services that have an address for each collection, and where those start. */
const SERVICES = [
  ['features', 'OGC API Features', 'features/collections'],
  ['dap', 'OPeNDAP', 'dap'],
] as const;

/** Catalogues require a description, so the size stands in for one that is missing. */
export function descriptionOf(collection: Collection): string {
  const { about, fields } = collection.release.info;
  return (
    about.description ??
    `${titleOf(collection)}: the boundaries of ${fields.toLocaleString('en')} agricultural field${fields === 1 ? '' : 's'}.`
  );
}

/** The facts that hold for all of a collection's fields. */
export function describeCollection(iris: Iris, collection: Collection, { publisher }: Config): Triple[] {
  const { slug } = collection;
  const { about, extent, period, schemas, fields, area, crops, id, sources } = collection.release.info;
  const self = iris.collection(slug);
  const part = (name: string): Iri => fragment(self, name);
  const providers = (about.providers ?? []).map((provider, i) => ({ ...provider, iri: part(`provider-${i + 1}`) }));
  const license = about.license && (licenseIri(about.license) ?? part('license'));
  const hasOtherTerms = [...collection.series.values()].some(
    ({ info }) => info.license && licenseIri(info.license) !== license,
  );
  return [
    ...describe(
      self,
      [a, iris.fg('Collection'), dcat('Dataset')],
      [dct('identifier'), text(slug)],
      [dct('title'), text(titleOf(collection))],
      [dct('description'), text(descriptionOf(collection))],
      [dct('publisher'), fragment(iris.base, 'publisher')],
      [dcat('contactPoint'), publisher?.email ? fragment(iris.base, 'contact') : undefined],
      [dcat('theme'), AGRICULTURE],
      [dcat('keyword'), ...KEYWORDS.map(english)],
      [dcat('landingPage'), iris.at(`doc/collection/${slug}.html`)],
      [dct('provenance'), part('provenance')],
      [dct('license'), license],
      [iris.fg('licenseStatement'), text(about.license && writeReference(about.license))],
      [schema('creditText'), text(about.attribution)],
      [dct('creator'), ...providers.map(({ iri }) => iri)],
      [iris.fg('fieldCount'), integer(fields)],
      [iris.fg('totalArea'), double(area)],
      [dct('spatial'), part('extent')],
      [dct('temporal'), period && part('period')],
      [dct('issued'), dateTime(collection.issued)],
      [dct('modified'), dateTime(collection.changed)],
      [dct('conformsTo'), ...schemas.map(externalIri)],
      [iris.fg('columns'), iris.columns(slug)],
      [iris.fg('cropScheme'), crops.length > 0 ? iris.scheme(cropScheme(slug)) : undefined],
      [iris.fg('release'), ...collection.history.map((entry) => iris.release(slug, entry.id))],
      [iris.fg('hasSeason'), ...[...seasonsOf(collection.history).keys()].map((year) => iris.season(slug, year))],
      [dcat('hasCurrentVersion'), iris.release(slug, id)],
      [
        dcat('distribution'),
        ...DUMP_FORMATS.map(({ extension }) => part(extension)),
        ...SERVICES.map(([name]) => part(name)),
      ],
    ),
    ...describe(
      part('provenance'),
      [a, dct('ProvenanceStatement')],
      [rdfs('label'), english(`Converted by Fieldgraph from ${sources.map(({ name }) => name).join(', ')}.`)],
    ),
    ...SERVICES.flatMap(([name, title, path]) =>
      describe(
        part(name),
        [a, dcat('Distribution')],
        [dct('title'), english(title)],
        [dcat('accessURL'), iris.at(`${path}/${slug}`)],
        [dcat('accessService'), fragment(iris.base, name)],
        // A distribution has one licence, and OPeNDAP serves the series too.
        [dct('license'), name === 'dap' && hasOtherTerms ? undefined : license],
      ),
    ),
    ...(license === part('license')
      ? describe(license, [a, dct('LicenseDocument')], [rdfs('label'), text(writeReference(about.license!))])
      : []),
    ...providers.flatMap(({ iri, name, url }) =>
      describe(iri, [a, foaf('Agent')], [foaf('name'), text(name ?? url)], [foaf('homepage'), externalIri(url)]),
    ),
    ...describe(part('extent'), [a, dct('Location')], [dcat('bbox'), wkt(writeWkt(boxShape(extent)))]),
    ...(period
      ? describe(
          part('period'),
          [a, dct('PeriodOfTime')],
          [dcat('startDate'), dateTime(period[0])],
          [dcat('endDate'), dateTime(period[1])],
        )
      : []),
    ...DUMP_FORMATS.flatMap(({ extension, mediaType, label, fileType, inner }) =>
      describe(
        part(extension),
        [a, dcat('Distribution')],
        [dct('title'), english(`All fields as ${label}`)],
        [dcat('accessURL'), iris.dump(slug, extension)],
        [dcat('downloadURL'), iris.dump(slug, extension)],
        [dcat('mediaType'), mediaTypeIri(inner?.mediaType ?? mediaType)],
        [dcat('compressFormat'), inner && mediaTypeIri(mediaType)],
        [dct('format'), fileType === undefined ? undefined : authority(`file-type/${fileType}`)],
        [dct('license'), license],
      ),
    ),
  ];
}

function rangeOf(type: ColumnType, form: RdfForm | undefined): Iri | undefined {
  if (form?.language) return rdfTerm('langString');
  if (form?.scheme) return skos('Concept');
  return form?.template ? undefined : type === 'mixed' ? rdfs('Literal') : DATATYPES[type];
}

/** Defines a property for each column that has no term of its own. */
export function describeColumns(iris: Iris, collection: Collection): Triple[] {
  const { slug } = collection;
  const document = iris.columns(slug);
  return [
    ...describe(
      document,
      [a, owl('Ontology')],
      [dct('title'), english(`Columns of ${titleOf(collection)}`)],
      [rdfs('seeAlso'), iris.collection(slug), iris.at('def/field')],
    ),
    ...collection.release.info.columns
      .filter(({ name, rdf }) => !isKnown(name) && !rdf?.property)
      .flatMap(({ name, type, description, count, rdf }) =>
        describe(
          iris.column(slug, name),
          [a, owl(rdf?.scheme || rdf?.template ? 'ObjectProperty' : 'DatatypeProperty')],
          [rdfs('label'), text(name)],
          [rdfs('comment'), description ? text(description) : english(`The column "${name}" of the source.`)],
          [rdfs('domain'), iris.fg('Field')],
          [rdfs('range'), rangeOf(type, rdf)],
          [iris.fg('fieldCount'), integer(count)],
          [rdfs('isDefinedBy'), document],
        ),
      ),
  ];
}
