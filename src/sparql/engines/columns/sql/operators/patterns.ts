// Regular expressions. DuckDB's are RE2's and Oxigraph's are Rust's, which agree on the plain ones.
import { type Sql, sql, sqlText } from '../../../../../sql.js';
import type { Variant } from '../values.js';
import { isText, NO_VALUE, type Operator, result } from './operator.js';

const ESCAPE = String.raw`\\[d.*+?()[\]{}|^$\\]`;
const CLASS = String.raw`\[\^?(?:[^\\[\]&~^-](?:-[^\\[\]&~-])?|${ESCAPE})+-?\]`;
const ATOM = String.raw`(?:[^\\[\]{}()*+?|^$]|${ESCAPE}|${CLASS}|\))(?:(?:[*+?]|\{\d\d?(?:,\d?\d?)?\})\??)?`;
const PLAIN = new RegExp(String.raw`^(?:${ATOM}|\((?:\?:)?|[|^$])*$`, 'u');
const MAX_LENGTH = 200;

interface Plain {
  pattern: Sql;
  flags: string;
  asScript: RegExp;
}

function plain(pattern: Variant, flags: Variant | undefined): Plain | undefined {
  const [text, letters] = [pattern.constant, flags ? flags.constant : ''];
  const areStrings = pattern.kind === 'string' && (flags?.kind ?? 'string') === 'string';
  if (!areStrings || text === undefined || !(letters === '' || letters === 'i')) return undefined;
  if (text.length > MAX_LENGTH || !PLAIN.test(text)) return undefined;
  try {
    const digits = text.replace(/\\./g, (escaped) => (escaped === '\\d' ? '\\p{Nd}' : escaped));
    return { pattern: sqlText(digits), flags: letters, asScript: new RegExp(text, 'u') };
  } catch {
    return undefined;
  }
}

const regex: Operator = (text, pattern, flags) => {
  const found = plain(pattern, flags);
  if (!found) return undefined;
  return isText(text)
    ? result('boolean', sql`regexp_matches(${text.sql}, ${found.pattern}, ${sqlText(found.flags || 'c')})`)
    : NO_VALUE;
};

const replace: Operator = (text, pattern, replacement, flags) => {
  const [found, by] = [plain(pattern, flags), replacement.kind === 'string' ? replacement.constant : undefined];
  // The two go on differently after a match of no length.
  if (!found || by === undefined || !/^([^$\\]|\$\d(?!\d))*$/.test(by) || found.asScript.test('')) return undefined;
  const groups = new RegExp(`|${found.asScript.source}`, 'u').exec('')!.length - 1;
  if ([...by.matchAll(/\$(\d)/g)].some(([, group]) => Number(group) > groups)) return undefined;
  if (!isText(text)) return NO_VALUE;
  const options = [found.pattern, sqlText(by.replaceAll('$', '\\')), sqlText(`${found.flags}g`)];
  return { kind: text.kind, sql: sql`regexp_replace(${text.sql}, ${options})` };
};

export const PATTERN_FUNCTIONS: Record<string, Operator> = { regex, replace };
