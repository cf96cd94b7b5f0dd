import { stringify } from 'yaml';
import { quote } from '../errors.js';
import { EARLIER_NAMES, isKnown } from '../fields/fiboa.js';
import { slugify } from '../fields/ids.js';
import { type About, writeReference } from '../fields/metadata.js';
import { packageFile } from '../package.js';
import type { ColumnProfile } from './profile.js';

export interface Drafted {
  name: string;
  about: About;
  columns: ColumnProfile[];
  key: string[] | undefined;
  /** The options that the source was read with, by their keys in a mapping. */
  settings: Record<string, string | boolean | undefined>;
  needsCrs: boolean;
}

/** Columns that are recognised by their values. */
const BY_VALUE: [target: string, pattern: RegExp][] = [
  ['flik', /^(DE|LU)[A-Z]{4}[A-Z0-9]{10}$/],
  ['hcat:code', /^33\d{8}$/],
  ['inspire:id', /^https?:\/\/\S*inspire\S*$/],
];

/** Columns that a name only suggests. A wrong guess would mislead, so these stay comments. */
const BY_NAME: [target: string, pattern: RegExp][] = [
  ['crop:code', /^(?=.*(crop|gewas|gws|afg|snar|grd|kasvi|cultu|product|nutz|kmrs))(?=.*(cod|kod|kood|_co$|sifra))/i],
  ['crop:name', /crop|gewas|gwsnam|afgroede|snar_bez|selite|cultur|rastlina|code_bez/i],
  ['determination:datetime', /date|datum|jaar|jahr|year|vuosi|guelt/i],
];

const scalar = (value: unknown): string =>
  stringify(value, {
    lineWidth: 0,
    blockQuote: false,
    collectionStyle: 'flow',
    doubleQuotedAsJSON: true,
    defaultStringType: /\n/.test(String(value)) ? 'QUOTE_DOUBLE' : 'PLAIN',
  }).trim();

/** A mapping that works as it is, with comments on what to check. */
export function draftMapping({ name, about, columns, key, settings, needsCrs }: Drafted): string {
  const line = (label: string, value: unknown, example: string): string =>
    value === undefined ? `# ${label}: ${example}` : `${label}: ${scalar(value)}`;
  const rules = ruleLines(columns, key);
  return [
    `# yaml-language-server: $schema=${packageFile('mappings/schema.json')}`,
    '# A draft. Only the columns that it lists are published.',
    `collection: ${scalar(slugify(name))}`,
    `title: ${scalar(about.title ?? name)}`,
    line('description', about.description, 'What the fields are, and how they were found.'),
    line('license', about.license && writeReference(about.license), 'CC-BY-4.0'),
    line('provider', about.providers?.map(writeReference), 'Your agency <https://example.org/>'),
    line('attribution', about.attribution, 'The credit that the licence asks for'),
    ...Object.entries(settings).flatMap(([label, value]) => (value === undefined ? [] : `${label}: ${scalar(value)}`)),
    ...(needsCrs ? ['# The file does not say where its coordinates are. Name the CRS:', '# crs: EPSG:25832'] : []),
    '',
    'columns:',
    ...[
      ...rules,
      ...(rules.every((rule) => rule.startsWith('#')) ? ['determination:method: { value: unknown }'] : []),
    ].map((rule) => `  ${rule}`),
    '',
  ].join('\n');
}

function ruleLines(columns: ColumnProfile[], key: string[] | undefined): string[] {
  const lines = [
    key === undefined ? '# No column tells the rows apart, so ids are made from the shapes.' : idLine(key),
  ];
  const taken = new Set(['id', 'collection', 'geometry', 'bbox']);
  const best = (what: string): ColumnProfile | undefined =>
    columns
      .filter(({ measures }) => measures?.what === what)
      .sort((a, b) => b.measures!.agreement - a.measures!.agreement)[0];
  for (const column of columns) {
    const { name, examples, personal, measures, filled } = column;
    if (key?.length === 1 && key[0] === name && !recognised(column)) continue;
    const shown = examples.length > 0 ? `such as ${examples.map(quote).join(', ')}` : 'always empty';
    if (measures && best(measures.what) === column) {
      taken.add(`metrics:${measures.what}`);
      const rule = scalar({ from: name, unit: measures.unit });
      lines.push(
        `metrics:${measures.what}: ${rule} # agrees with the geometry in ${Math.round(measures.agreement * 100)}% of the rows`,
      );
      continue;
    }
    const known = recognised(column);
    let target = known && !taken.has(known) ? known : ownName(name);
    while (taken.has(target) || (target !== known && (isKnown(target) || EARLIER_NAMES.has(target))))
      target = `source_${target}`;
    taken.add(target);
    const rule = `${scalar(target)}: ${scalar(name)}`;
    const hint = known ? undefined : BY_NAME.find(([, pattern]) => pattern.test(name))?.[0];
    if (personal) lines.push(`# ${rule} # left out, since it looks like personal data: ${personal}`);
    else lines.push(`${filled === 0 ? '# ' : ''}${rule} # ${shown}${hint ? `; perhaps ${hint}` : ''}`);
  }
  return lines;
}

function idLine(key: string[]): string {
  const rule = key.length === 1 ? scalar(key[0]) : scalar({ template: key.map((name) => `{${name}}`).join('_') });
  return `id: ${rule} # differs in every row; check that it stays the same from year to year`;
}

function recognised({ name, examples, filled }: ColumnProfile): string | undefined {
  const lower = name.toLowerCase();
  if (lower !== 'category' && (isKnown(lower) || EARLIER_NAMES.has(lower))) return EARLIER_NAMES.get(lower) ?? lower;
  return filled === 1
    ? BY_VALUE.find(([, pattern]) => examples.every((value) => pattern.test(String(value))))?.[0]
    : undefined;
}

function ownName(name: string): string {
  return (
    name
      .toLowerCase()
      .replace(/[^\p{L}\d]+/gu, '_')
      .replace(/^_|_$/g, '') || 'column'
  );
}
