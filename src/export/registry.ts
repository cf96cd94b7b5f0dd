import { writeReference } from '../fields/metadata.js';
import { type Content, xml } from '../markup.js';
import type { Vocabulary } from '../rdf/describe/registry.js';
import { RDF_FORMATS } from '../rdf/write/formats.js';

type Tree = { [name: string]: string | number | boolean | undefined | Tree[] };

export function vocabularyJson({
  slug,
  iri,
  title,
  description,
  license,
  licenseGroup,
  builtIn,
  versions,
  current,
}: Vocabulary): Tree {
  return {
    slug,
    uri: iri,
    title,
    status: current.status,
    description: description?.html,
    license: license && writeReference(license),
    licenseGroup,
    builtIn,
    versions: versions.map(({ id, label, status, created, concepts, graph, iri: uri }) => ({
      slug: id,
      uri,
      title: label,
      status,
      current: id === current.id,
      created,
      concepts,
      graph,
      downloads: RDF_FORMATS.map(({ extension, mediaType }) => ({ mediaType, url: `${uri}.${extension}` })),
    })),
  };
}

/** The same as XML: a value is an attribute, and each member of a list an element. */
export function treeXml(name: string, tree: Tree): string {
  return `<?xml version="1.0" encoding="UTF-8"?>\n${xml`${element(name, tree)}`}`;
}

function element(name: string, tree: Tree): Content {
  const members = Object.entries(tree);
  const attributes = members.map(
    ([key, value]) => value !== undefined && !Array.isArray(value) && xml` ${key}="${String(value)}"`,
  );
  const children = members.flatMap(([key, value]) =>
    Array.isArray(value) ? value.map((child) => element(key.replace(/ies$/, 'y').replace(/s$/, ''), child)) : [],
  );
  return xml`<${name}${attributes}>${children.length > 0 && '\n'}${children}</${name}>\n`;
}
