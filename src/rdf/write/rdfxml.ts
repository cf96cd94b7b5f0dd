import { type Markup, xml } from '../../markup.js';
import { DATATYPES } from '../literals.js';
import { PREFIXES, type Prefixes } from '../namespaces.js';
import { bySubject, localStart, type Triple } from '../terms.js';

export function writeRdfXml(triples: Triple[], prefixes: Prefixes): string {
  return `<?xml version="1.0" encoding="UTF-8"?>\n${rdfElement(triples, prefixes)}\n`;
}

/** The `rdf:RDF` element. Every predicate that we mint ends in an XML name, as this syntax requires. */
export function rdfElement(triples: Triple[], prefixes: Prefixes, attributes?: Markup): Markup {
  const used: Prefixes = new Map([[PREFIXES.rdf, 'rdf']]);
  const property = ([, predicate, object]: Triple): Markup => {
    const namespace = predicate.slice(0, localStart(predicate));
    if (!used.has(namespace)) used.set(namespace, prefixes.get(namespace) ?? `ns${used.size}`);
    const name = `${used.get(namespace)}:${predicate.slice(namespace.length)}`;
    if (typeof object === 'string') return xml`    <${name} rdf:resource="${object}"/>\n`;
    const { value, datatype, language } = object;
    const kind = language
      ? xml` xml:lang="${language}"`
      : datatype !== DATATYPES.string && xml` rdf:datatype="${datatype}"`;
    return xml`    <${name}${kind}>${value}</${name}>\n`;
  };
  const descriptions = [...bySubject(triples)].map(
    ([subject, own]) => xml`  <rdf:Description rdf:about="${subject}">\n${own.map(property)}  </rdf:Description>\n`,
  );
  const declarations = [...used].map(([namespace, prefix]) => xml`\n    xmlns:${prefix}="${namespace}"`);
  return xml`<rdf:RDF${declarations}${attributes}>\n${descriptions}</rdf:RDF>`;
}
