import { InputError, quote } from '../errors.js';
import { hcatParent } from '../fields/hcat.js';
import { printable } from '../fields/value.js';
import { encodeSegment } from '../rdf/iris.js';
import { tagged, text } from '../rdf/literals.js';
import { a, skos } from '../rdf/namespaces.js';
import { describe, externalIri, type Iri, type Term, type Triple } from '../rdf/terms.js';
import { openTable } from '../read/table/separated.js';

export interface CodeListOptions {
  encoding?: string | undefined;
  /** The language of the labels whose column names none. */
  language?: string | undefined;
  codeColumn?: string | undefined;
  labelColumn?: string | undefined;
}

/** What a column holds, by the last words of its name. */
const ROLES: [role: string, name: RegExp][] = [
  ['broader', /(broader|parent)([ _-]?(code|id))?$/],
  ...['exactMatch', 'closeMatch', 'broadMatch', 'narrowMatch', 'relatedMatch'].map((role): [string, RegExp] => [
    role,
    new RegExp(`${role.slice(0, -5)}[ _-]?match$`),
  ]),
  ['iri', /^[iu]ri$/],
  ['code', /(code|notation|\bid|_id|\bkey|kode|código)$/],
  ['altLabel', /(alt[ _-]?label|synonyms?)$/],
  ['definition', /(definition|description)$/],
  ['prefLabel', /(label|name|title|naam|navn|\bnom|nombre|libellé|bezeichnung)$/],
];

/** The scheme in the stored triples. Its concepts are fragments of it. */
export const SCHEME = '' as Iri;

function roleOf(
  name: string,
  { codeColumn, labelColumn, language }: CodeListOptions,
): { role?: string | undefined; language?: string | undefined } {
  const [, bare = '', tag] = /^(.*?)(?:[@_ ](?!id$)([a-z]{2}))?$/.exec(name.toLowerCase()) ?? [];
  const named = Object.entries({ code: codeColumn, prefLabel: labelColumn }).filter(
    ([, column]) => column !== undefined,
  );
  const given = named.find(([, column]) => column!.toLowerCase() === name.toLowerCase())?.[0];
  const found = ROLES.find(([, pattern]) => pattern.test(bare))?.[0];
  return {
    role: given ?? (named.some(([role]) => role === found) && !tag ? undefined : found),
    language: tag ?? language?.toLowerCase(),
  };
}

/** Reads a CSV of codes and labels as SKOS. `hcat` says whether it is HCAT's list, whose tree follows from its codes. */
export async function readCodeList(
  path: string,
  options: CodeListOptions,
  note: (message: string) => void,
): Promise<{ triples: Triple[]; hcat: boolean }> {
  const has = (cells: string[], ...roles: string[]): boolean =>
    cells.some((cell) => roles.includes(roleOf(cell, options).role ?? ''));
  const table = await openTable({ path, label: path }, options.encoding, (rows) =>
    rows.find(({ cells }) => has(cells, 'code', 'iri') && has(cells, 'prefLabel')),
  );
  if (!table)
    throw new InputError(
      `${path} is not RDF, and has no row that names a column of codes and one of labels. Name them with --code-column and --label-column.`,
    );
  const all = table.header.map((name, at) => ({ name, at, ...roleOf(name, options) }));
  const columns = all.filter(
    (column) =>
      column.role &&
      column ===
        all.find(({ role, language }) => role === column.role && (language === column.language || role === 'code')),
  );
  const unread = all.filter((column) => column.name && !columns.includes(column)).map(({ name }) => quote(name));
  if (unread.length > 0) note(`These columns are not read: ${unread.join(', ')}.`);
  const cell = (cells: string[], role: string): string =>
    cells[columns.find((column) => column.role === role)?.at ?? -1] ?? '';

  const rows = new Map<string, { iri: Iri; cells: string[]; line: number }>();
  for await (const { cells: written, line } of table.lines()) {
    const cells = written.map(printable);
    const [code, own] = [cell(cells, 'code'), cell(cells, 'iri')];
    const [key, iri] = [code || own, own ? externalIri(own) : (`#${encodeSegment(code)}` as Iri)];
    const earlier = rows.get(key);
    if (!key || !iri)
      throw new InputError(`${path}, line ${line}: ${key ? `${quote(own)} is not an IRI` : 'the row has no code'}.`);
    if (earlier && earlier.cells.join() !== cells.join())
      throw new InputError(`${path}, line ${line}: the code ${quote(key)} stands on line ${earlier.line} too.`);
    rows.set(key, { iri, cells, line });
  }
  const hcat =
    /hcat/i.test(columns.find(({ role }) => role === 'code')?.name ?? '') &&
    [...rows.keys()].every((code) => /^\d{10}$/.test(code));
  const byLabel = new Map([...rows.values()].map((row) => [cell(row.cells, 'prefLabel'), row]));
  const unknown: string[] = [];

  const triples = [...rows].flatMap(([key, { iri, cells, line }]) => {
    const parts = (value: string): string[] => value.split(/\s*[;|]\s*/).filter(Boolean);
    const parents = (hcat ? [hcatParent(key) ?? ''].filter(Boolean) : parts(cell(cells, 'broader'))).flatMap((name) => {
      const parent = rows.get(name) ?? byLabel.get(name);
      if (!parent) unknown.push(`${quote(name)} on line ${line}`);
      return parent?.iri ?? [];
    });
    const objects = (role: string, value: string, language: string | undefined): Term[] => {
      if (role.endsWith('Match'))
        return parts(value).map(
          (part) => externalIri(part) ?? refuse(`${path}, line ${line}: ${quote(part)} is not an IRI.`),
        );
      return (role === 'altLabel' ? parts(value) : [value].filter(Boolean)).map((part) =>
        language ? tagged(part, language) : text(part),
      );
    };
    const stated = columns.filter(({ role }) => !['code', 'iri', 'broader'].includes(role!));
    const labelled = stated.some(({ role, at }) => role === 'prefLabel' && cells[at]);
    return [
      ...describe(
        iri,
        [a, skos('Concept')],
        [skos('prefLabel'), labelled ? undefined : text(key)],
        ...stated.map(({ role, at, language }): [Iri, ...Term[]] => [
          skos(role!),
          ...objects(role!, cells[at] ?? '', language),
        ]),
        [skos('notation'), text(cell(cells, 'code') || undefined)],
        [skos('inScheme'), SCHEME],
        [skos('broader'), ...parents],
      ),
      ...describe(SCHEME, [skos('hasTopConcept'), parents.length === 0 ? iri : undefined]),
    ];
  });
  if (unknown.length > 0)
    note(`${unknown.length} broader concepts are not in the list and get no link, first ${unknown[0]}.`);
  return { triples, hcat };
}

function refuse(message: string): never {
  throw new InputError(message);
}
