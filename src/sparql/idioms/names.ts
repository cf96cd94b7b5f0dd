// What other stores call their spatial functions and properties, and what to write in their place.
import { PREFIXES } from '../../rdf/namespaces.js';
import { RELATION_PROPERTIES, RELATIONS } from '../functions/topology.js';
import { iriTerm } from '../terms.js';

const SHAPES = '?a geo:hasGeometry/geo:asWKT ?wa . ?b geo:hasGeometry/geo:asWKT ?wb';

/** The namespaces of functions and of properties that are computed, and whose they are. */
const FOREIGN: [RegExp, string][] = [
  [/^http:\/\/www\.opengis\.net\/def\/function\/geosparql\//, 'a function'],
  [/^http:\/\/jena\.(apache\.org|hpl\.hp\.com)\/(function\/)?spatial#/, "Jena's"],
  [/^http:\/\/www\.ontotext\.com\/(owlim\/geo#|plugins\/geosparql#)/, "GraphDB's"],
  [/^http:\/\/www\.bigdata\.com\/rdf\/geospatial#/, "Blazegraph's"],
  [/^(bif:|http:\/\/www\.openlinksw\.com\/schemas\/bif#)st_/i, "Virtuoso's"],
  [/^http:\/\/franz\.com\/ns\/allegrograph\/[\d.]+\/geo/, "AllegroGraph's"],
  [/^(http:\/\/www\.opengis\.net\/rdf#|https:\/\/qlever\.cs\.uni-freiburg\.de\/spatialSearch\/)/, "QLever's"],
  [/^http:\/\/strdf\.di\.uoa\.gr\/ontology#/, "Strabon's"],
  [/^http:\/\/xmlns\.oracle\.com\/rdf\/geo\//, "Oracle's"],
  [/^http:\/\/stko-kwg\.geog\.ucsb\.edu\/lod\/ontology\/(sf|spatialRelation)/, "KnowWhereGraph's"],
  [/^http:\/\/geovocab\.org\/spatial#/, "NeoGeo's"],
  [/^https?:\/\/schema\.org\/geo(Co|Cr|Di|Eq|In|Ov|To|Wi)/, "schema.org's"],
];

/** The prefixes that other stores know without a declaration. */
export function adviceOnPrefix(prefix: string, name: string): string | undefined {
  return /^(bif:st_|spatialF?:|omgeo:|ogc:)/i.test(`${prefix}:${name}`)
    ? `${prefix}:${name} is another store's. ${standardForm(name)}`
    : undefined;
}

/** The relation that a name such as `st_within`, `withinBox` or `SFWITHIN` is most like. */
function relationLike(iri: string): string | undefined {
  const name = iri
    .replace(/.*[/#:]/, '')
    .toLowerCase()
    .replace(/(?<!eh)covers/, 'contains')
    .replace(/(?<!eh)coveredby/, 'within');
  const names = Object.keys(RELATIONS);
  return (
    names.find((relation) => relation.toLowerCase() === name) ??
    names.find((relation) => relation.startsWith('sf') && name.includes(relation.slice(2, -1).toLowerCase()))
  );
}

export function standardForm(iri: string): string {
  const near = /near|circle|distance|radius|around/i.test(iri.replace(/.*[/#:]/, ''));
  const condition = near
    ? 'geof:distance(?wa, ?wb, uom:metre) < 500'
    : `geof:${relationLike(iri) ?? 'sfIntersects'}(?wa, ?wb)`;
  return `In GeoSPARQL, write: ${SHAPES} FILTER (${condition})`;
}

/** What to add to the refusal of a function. */
export function adviceOnFunction(iri: string): string {
  const spatial = iri.startsWith(PREFIXES.geo) || FOREIGN.some(([namespace]) => namespace.test(iri));
  return spatial ? `. ${standardForm(iri)}` : '';
}

export function problemWithProperty(iri: string): string | undefined {
  const owner = FOREIGN.find(([namespace]) => namespace.test(iri))?.[1];
  if (owner) return `is ${owner}${owner.endsWith("'s") ? '' : ', not a property'}`;
  if (!/^https?:\/\/www\.opengis\.net\/ont\/geosparql[#/]/.test(iri)) return undefined;
  const known = RELATION_PROPERTIES.has(iriTerm(iri));
  return !known && (relationLike(iri) || /near/i.test(iri)) ? 'is no relation of GeoSPARQL' : undefined;
}
