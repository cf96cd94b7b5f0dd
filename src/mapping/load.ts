import { hash } from 'node:crypto';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { basename, resolve } from 'node:path';
import { text as readAll } from 'node:stream/consumers';
import { closest } from 'fastest-levenshtein';
import { type Document, isMap, isNode, isScalar, isSeq, LineCounter, parseDocument, visit } from 'yaml';
import type * as z from 'zod';
import { InputError, messageOf, quote } from '../errors.js';
import { printable } from '../fields/value.js';
import { packageFile } from '../package.js';
import { readStart } from '../read/files.js';
import { readText } from '../read/text/decode.js';
import { lookupIn } from './lookup.js';
import type { Column, Mapping, MappingFile, Placed } from './mapping.js';
import { KEYS, mappingSchema } from './schema.js';

type Path = PropertyKey[];

export function shippedMappings(): string[] {
  return readdirSync(packageFile('mappings')).flatMap((file) => /^(.*)\.yaml$/.exec(file)?.[1] ?? []);
}

export function nearest(word: string, words: string[]): string {
  const lower = words.map((other) => other.toLowerCase());
  return words.length > 0 ? ` Did you mean ${quote(words[lower.indexOf(closest(word.toLowerCase(), lower))])}?` : '';
}

/** `fileNames` are those of the sources. Without `wanted`, the variant is the one whose name is in them. */
export async function loadMapping(
  nameOrPath: string,
  wanted: string | undefined,
  fileNames: string[],
): Promise<Mapping> {
  return mappingFrom(await readMappingFile(nameOrPath), wanted, fileNames);
}

export function readMappingFile(nameOrPath: string): Promise<MappingFile> {
  const isPath = existsSync(nameOrPath) || /[./\\]/.test(nameOrPath);
  return isPath ? readAt(nameOrPath, resolve(nameOrPath)) : readShipped(nameOrPath);
}

export async function readShipped(name: string): Promise<MappingFile> {
  return readAt(shipped(name), name);
}

async function readAt(path: string, from: string): Promise<MappingFile> {
  await readStart(path);
  const text = await readAll(readText(path, undefined, path, 'Save it as UTF-8'));
  return { label: path, name: basename(path), from, text, sha256: hash('sha256', readFileSync(path)) };
}

/** What the file says, with all its variants, and a way to blame a part of it. */
export function parseMapping({ label: path, text: source }: MappingFile): {
  data: z.infer<typeof mappingSchema>;
  fault(where: Path, problem: string): InputError;
} {
  const lines = new LineCounter();
  const document = parseDocument(source.replace(/\r(?!\n)/g, '\n'), {
    lineCounter: lines,
    stringKeys: true,
    prettyErrors: false,
  });
  const at = (offset: number, problem: string): InputError =>
    new InputError(`${path}, line ${lines.linePos(offset).line}: ${problem}`);
  const fault = (where: Path, problem: string): InputError => at(offsetOf(document, where), problem);
  const [broken] = document.errors;
  const odd = oddSpace(source, document);
  if (odd !== undefined)
    throw at(
      odd,
      'there is a no-break space where YAML needs a plain one, as happens in text that is copied from a web page or a word processor. Type that space again.',
    );
  if (broken) throw at(broken.pos[0], `this is not valid YAML: ${broken.message}.`);
  const { data, error } = mappingSchema.safeParse(plainData(document, at));
  if (!data) throw fault(...explain(error.issues[0]!));
  return { data, fault };
}

/** Where neither `wanted` nor the files' names choose a variant, the season may. */
export async function mappingFrom(
  file: MappingFile,
  wanted: string | undefined,
  fileNames: string[],
  season?: number,
): Promise<Mapping> {
  const { data, fault } = parseMapping(file);
  const { variants = {}, ...base } = data;
  const variant = chooseVariant(Object.keys(variants), wanted, fileNames, season, file.label);
  const own = (variant === undefined ? undefined : variants[variant]) ?? {};
  const placed = (section: 'columns' | 'filter', key: string | number, inVariant: boolean): Placed => ({
    fault: (problem, inner) =>
      fault([...(inVariant ? ['variants', variant!] : []), section, key, ...(inner ? [inner] : [])], problem),
  });
  const columns: Column[] = [];
  for (const [name, rule] of Object.entries({ ...base.columns, ...own.columns })) {
    if (rule === null) continue;
    const column: Column = {
      ...(typeof rule === 'object' ? rule : { from: rule }),
      name,
      ...placed('columns', name, Object.hasOwn(own.columns ?? {}, name)),
    };
    column.pairs = column.lookup ? await lookupIn(file, column) : column.map && new Map(Object.entries(column.map));
    columns.push(column);
  }
  // Erasing may have taken the last column from a kept copy.
  if (columns.length === 0 && !file.tables)
    throw fault(
      [],
      'the mapping has no "columns", so nothing but the geometry would be published. List at least one, such as "id: FIELD_ID".',
    );
  const filter = (own.filter ?? base.filter ?? []).map((condition, i) => ({
    ...condition,
    ...placed('filter', i, own.filter !== undefined),
  }));
  const fingerprint = JSON.stringify([data, variant, columns.map(({ pairs }) => [...(pairs ?? [])])]);
  const name = printable(file.name + (variant === undefined ? '' : ` (${variant})`));
  return { ...base, ...own, name, sha256: file.sha256, file, variant, columns, filter, fingerprint };
}

/** Where a space that only looks like one indents a line, or follows a key, a comma or a list's dash. */
function oddSpace(source: string, document: Document): number | undefined {
  const texts: [number, number][] = [];
  visit(document, {
    Scalar(key, { type, range }) {
      // Inside a text it is the writer's own, as before a French colon.
      if (range && (type !== 'PLAIN' || key === 'value')) texts.push([range[0] + 1, range[1]]);
    },
  });
  const places = source.matchAll(/(?<=^ *-?|^[^#\n]*[:,{[] ?)[\u00a0\u2007\u202f]/gm);
  const indents = (offset: number): boolean => /(^|\n) *$/.test(source.slice(Math.max(0, offset - 200), offset));
  const broken = document.errors.length > 0;
  return [...places]
    .map(({ index }) => index)
    .find((offset) => (broken && indents(offset)) || !texts.some(([start, end]) => offset >= start && offset < end));
}

function shipped(name: string): string {
  const names = shippedMappings();
  if (names.includes(name)) return packageFile(`mappings/${name}.yaml`);
  throw new InputError(`There is no mapping ${quote(name)}. Name a YAML file, or one of: ${names.join(', ')}.`);
}

function plainData(document: Document, at: (offset: number, problem: string) => InputError): unknown {
  // YAML would read the code 007 as the number 7.
  visit(document, {
    Scalar(_, node) {
      if (typeof node.value === 'number' && /^0\d|^\d{16,}$/.test(node.source ?? '')) node.value = node.source;
    },
  });
  try {
    return document.toJS();
  } catch (error) {
    throw at(0, `${messageOf(error)}.`);
  }
}

/** Where the deepest part of the path that exists stands. */
function offsetOf({ contents }: Document, path: Path): number {
  let [node, offset]: [unknown, number] = [contents, 0];
  for (const key of path) {
    const pair = isMap(node) ? node.items.find((item) => isScalar(item.key) && item.key.value === key) : undefined;
    const marker = isSeq(node) ? node.items[Number(key)] : pair?.key;
    if (!isNode(marker)) break;
    [node, offset] = [pair ? pair.value : marker, marker.range?.[0] ?? offset];
  }
  return offset;
}

function explain(issue: z.core.$ZodIssue): [Path, string] {
  const { path } = issue;
  if (issue.code === 'unrecognized_keys')
    return [[...path, issue.keys[0]!], `there is no key ${quote(issue.keys[0])} here.${nearest(issue.keys[0]!, KEYS)}`];
  if (issue.code === 'invalid_union') {
    const [inner] =
      issue.errors.find(([first]) => first && (first.path.length > 0 || first.code === 'unrecognized_keys')) ?? [];
    if (inner) return explain({ ...inner, path: [...path, ...inner.path] });
  }
  const what = path.length > 0 ? quote(String(path.findLast((key) => typeof key === 'string'))) : 'the mapping';
  if (issue.code === 'invalid_value') return [path, `${what} must be one of ${issue.values.join(', ')}.`];
  if (issue.code === 'invalid_type')
    return [
      path,
      `${what} must be ${issue.expected === 'array' ? 'a list' : /object|record/.test(issue.expected) ? 'keys with values' : `a ${issue.expected}`}.`,
    ];
  return [path, `${what} ${issue.code === 'invalid_union' ? 'has the wrong form' : issue.message}.`];
}

function chooseVariant(
  names: string[],
  wanted: string | undefined,
  fileNames: string[],
  season: number | undefined,
  path: string,
): string | undefined {
  if (names.length === 0 || (wanted !== undefined && names.includes(wanted))) return wanted;
  const named = names.filter((name) => fileNames.some((file) => file.includes(name)));
  if (wanted === undefined && named.length === 1) return named[0];
  if (wanted === undefined && names.includes(String(season))) return String(season);
  if (wanted === undefined && named.length > 1 && fileNames.length > 1)
    throw new InputError(
      `The files are of the variants ${named.join(', ')} of ${path}. Ingest them one variant at a time.`,
    );
  throw new InputError(`${path} has the variants ${names.join(', ')}. Choose one with --variant.`);
}
