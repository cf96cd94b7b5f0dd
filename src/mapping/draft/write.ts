import { stringify } from 'yaml';
import { quote } from '../../errors.js';
import { EARLIER_NAMES, isKnown } from '../../fields/fiboa.js';
import { slugify } from '../../fields/ids.js';
import { type About, writeReference } from '../../fields/metadata.js';
import { packageFile } from '../../package.js';
import type { ColumnProfile } from '../profile.js';
import type { Choice } from './evidence.js';

export interface Drafted {
  name: string;
  about: About;
  columns: ColumnProfile[];
  choices: Choice[];
  /** The options that the source was read with, by their keys in a mapping. */
  settings: Record<string, string | string[] | boolean | undefined>;
  needsCrs: boolean;
  /** The shipped mapping that fits the source. */
  shipped?: { name: string } | undefined;
}

const scalar = (value: unknown): string =>
  stringify(value, {
    lineWidth: 0,
    blockQuote: false,
    collectionStyle: 'flow',
    doubleQuotedAsJSON: true,
    defaultStringType: /\n/.test(String(value)) ? 'QUOTE_DOUBLE' : 'PLAIN',
  }).trim();

/** A mapping that works as it is, with comments on what to check. */
export function draftMapping({ name, about, columns, choices, settings, needsCrs, shipped }: Drafted): string {
  const line = (label: string, value: unknown, example: string): string =>
    value === undefined ? `# ${label}: ${example}` : `${label}: ${scalar(value)}`;
  const rules = [...chosenLines(choices), ...otherLines(columns, choices)];
  return [
    `# yaml-language-server: $schema=${packageFile('mappings/schema.json')}`,
    '# A draft. Only the columns that it lists are published.',
    ...(shipped ? [`# A finished mapping for this source ships with Fieldgraph: --mapping ${shipped.name}`] : []),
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

const ORDER = ['id', 'crop:code', 'crop:name', 'crop:name_en', 'hcat:', 'metrics:', 'determination:', ''];

function chosenLines(choices: Choice[]): string[] {
  const place = ({ target }: Choice): number =>
    ORDER.findIndex((start) => (start === '' || start.endsWith(':') ? target.startsWith(start) : target === start));
  const lines = choices
    .toSorted((a, b) => place(a) - place(b))
    .map(({ target, rule, why, perhaps }) => {
      const steps = JSON.parse(JSON.stringify(rule));
      const line = `${target}: ${scalar(Object.keys(steps).join() === 'from' ? steps.from : steps)}`;
      return perhaps ? `# ${line} # perhaps, ${oneLine(why)}` : `${line} # ${oneLine(why)}`;
    });
  const hasId = choices.some(({ target, perhaps }) => target === 'id' && !perhaps);
  return hasId ? lines : ['# No column is sure to tell the fields apart, so ids are made from the shapes.', ...lines];
}

/** A column's name may have a line break in it, which would end a comment. */
const oneLine = (text: string): string => text.replace(/[\p{Cc}\u2028\u2029]+/gu, ' ');

/** The columns that keep their own names. */
function otherLines(columns: ColumnProfile[], choices: Choice[]): string[] {
  const whole = choices.filter(({ perhaps, columns }) => !perhaps && columns.length === 1);
  const taken = new Set(['id', 'collection', 'geometry', 'bbox']);
  return columns
    .filter(({ name }) => !whole.some(({ columns }) => columns[0] === name))
    .map(({ name, examples, personal, filled }) => {
      let target = ownName(name);
      while (taken.has(target) || isKnown(target) || EARLIER_NAMES.has(target)) target = `source_${target}`;
      taken.add(target);
      const rule = `${scalar(target)}: ${scalar(name)}`;
      if (personal) return `# ${rule} # left out, since it looks like personal data: ${oneLine(personal)}`;
      return filled === 0 ? `# ${rule} # always empty` : `${rule} # such as ${examples.map(quote).join(', ')}`;
    });
}

function ownName(name: string): string {
  return (
    name
      .toLowerCase()
      .replace(/[^\p{L}\d]+/gu, '_')
      .replace(/^_|_$/g, '') || 'column'
  );
}
