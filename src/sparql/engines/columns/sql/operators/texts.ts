import { DATE, DATE_TIME, isRegular, type Kind, termOf } from '../../../../../columns/kinds.js';
import { xsd } from '../../../../../rdf/namespaces.js';
import type { Literal } from '../../../../../rdf/terms.js';
import { joined, onlyIf, type Sql, sql, sqlText } from '../../../../../sql.js';
import { iriTerm } from '../../../../terms.js';
import { WKT } from '../shapes.js';
import { after, constantOf, type Variant } from '../values.js';
import { isPlainDouble } from './numbers.js';
import { isText, NO_VALUE, type Operator, type Result, result } from './operator.js';

export const str: Operator = (a) => {
  const { kind, sql: value, prefix = '', regular } = a;
  if (kind === 'shape' || kind === 'decimal') return undefined;
  if (kind === 'iri') return result('string', after('', a), { regular: regular && isRegular('string', prefix) });
  if (kind === 'integer' || kind === 'boolean') return result('string', sql`${value}::VARCHAR`, { regular: true });
  if (kind !== 'double') return result('string', value, { regular });
  const text = sql`regexp_replace(${value}::VARCHAR, '[.]0$', '')`;
  return result('string', onlyIf(isPlainDouble(value), text), {
    regular: true,
    unless: sql`NOT ${isPlainDouble(value)}`,
  });
};

/** A function of texts. Any other argument is an error. */
function onTexts(operator: Operator): Operator {
  return (...args) => (args.every(isText) ? operator(...args) : NO_VALUE);
}

/** https://www.w3.org/TR/sparql11-query/#func-arg-compatibility */
function searching(search: (text: Variant, part: Sql) => Result | undefined): Operator {
  return onTexts((text, part) =>
    part.kind === 'string' || part.kind === text.kind ? search(text, part.sql) : NO_VALUE,
  );
}

const test = (name: Sql): Operator => searching((text, part) => result('boolean', sql`${name}(${text.sql}, ${part})`));

/** What is not found has no language, so a text with one is left to Oxigraph. */
function cut(write: (text: Sql, part: Sql, at: Sql) => Sql): Operator {
  return searching(({ kind, sql: text, regular }, part) => {
    const at = sql`instr(${text}, ${part})`;
    return kind === 'string'
      ? result(kind, sql`CASE WHEN ${at} = 0 THEN '' ELSE ${write(text, part, at)} END`, { regular })
      : undefined;
  });
}

const cased = (name: Sql): Operator =>
  onTexts((a) => (a.regular ? { kind: a.kind, sql: sql`${name}(${a.sql})`, regular: true } : undefined));

const hashed =
  (name: Sql): Operator =>
  (a) =>
    a.kind === 'string' ? result('string', sql`${name}(${a.sql})`, { regular: true }) : undefined;

const substr: Operator = (text, ...bounds) => {
  const isPlain = bounds.every(
    ({ kind, constant }, i) => kind === 'integer' && Number(constant) >= 1 - i && Number(constant) <= 2e9,
  );
  if (!isPlain || !isText(text)) return undefined;
  return { kind: text.kind, sql: sql`substr(${text.sql}, ${bounds.map((bound) => bound.sql)})`, regular: text.regular };
};

const concat = onTexts((...parts) => {
  const kind = parts.every((part) => part.kind === parts[0]!.kind) ? parts[0]!.kind : 'string';
  return {
    kind,
    sql: sql`(${joined(
      parts.map((part) => part.sql),
      sql` || `,
    )})`,
    regular: parts.every(({ regular }) => regular),
  };
});

/** An IRI that is absolute and valid beyond doubt. */
const PLAIN_IRI = sqlText('https?://[A-Za-z0-9.-]+(:[0-9]{1,4})?(/([A-Za-z0-9_~/-]|%[0-9A-F]{2})*(#[A-Za-z0-9_-]*)?)?');

const iri: Operator = (a) => {
  if (a.kind !== 'string') return a.kind === 'iri' ? a : undefined;
  const isPlain = sql`regexp_full_match(${a.sql}, ${PLAIN_IRI})`;
  return result('iri', onlyIf(isPlain, a.sql), { unless: sql`NOT ${isPlain}` });
};

/** What all literals of a kind have in common. */
function ofLiteral(part: (literal: Literal) => Result): Operator {
  return ({ kind }) => (kind === 'iri' ? NO_VALUE : part(termOf(kind === 'shape' ? WKT : kind, 0) as Literal));
}

/** A function of dates and times. Any other argument is an error. */
function onTimes(operator: Operator): Operator {
  return (a) => (a.kind[0] !== '^' ? NO_VALUE : a.regular ? operator(a) : undefined);
}

/** A regular date or time has each part at a fixed place. */
function partOfTime(start: number, length: number, kinds: Kind[] = [DATE_TIME]): Operator {
  return onTimes((a) =>
    kinds.includes(a.kind as Kind) ? result('integer', sql`substr(${a.sql}, ${start}, ${length})::BIGINT`) : undefined,
  );
}

const withLanguage: Operator = (text, { kind, constant = '' }) =>
  text.kind === 'string' && kind === 'string' && /^[a-z]{2,3}$/.test(constant)
    ? { ...text, kind: `@${constant}` }
    : undefined;

/** A datatype of XML Schema would have to be read. */
const withDatatype: Operator = (text, { kind, prefix = '', constant }) =>
  text.kind === 'string' && kind === 'iri' && constant && !(prefix + constant).startsWith('http://www.w3.org/')
    ? result(`^${prefix}${constant}`, text.sql)
    : undefined;

export const TEXT_FUNCTIONS: Record<string, Operator> = {
  str,
  [iriTerm(xsd('string'))]: (a) => (['iri', 'string', 'integer'].includes(a.kind) ? str(a) : undefined),
  strlen: onTexts((a) => result('integer', sql`length(${a.sql})`)),
  contains: test(sql`contains`),
  strstarts: test(sql`starts_with`),
  strends: test(sql`suffix`),
  strbefore: cut((text, _, at) => sql`substr(${text}, 1, ${at} - 1)`),
  strafter: cut((text, part, at) => sql`substr(${text}, ${at} + length(${part}))`),
  lcase: cased(sql`lower`),
  ucase: cased(sql`upper`),
  substr,
  concat,
  encode_for_uri: onTexts((a) => result('string', sql`url_encode(${a.sql})`, { regular: true })),
  md5: hashed(sql`md5`),
  sha1: hashed(sql`sha1`),
  sha256: hashed(sql`sha256`),
  iri,
  uri: iri,
  lang: ofLiteral(({ language = '' }) => constantOf(['string', language])),
  datatype: ofLiteral(({ datatype }) => constantOf(['iri', datatype])),
  year: partOfTime(1, 4, [DATE, DATE_TIME]),
  month: partOfTime(6, 2, [DATE, DATE_TIME]),
  day: partOfTime(9, 2, [DATE, DATE_TIME]),
  hours: partOfTime(12, 2),
  minutes: partOfTime(15, 2),
  seconds: onTimes(() => undefined),
  timezone: onTimes(() => undefined),
  tz: onTimes(({ kind }) => constantOf(['string', kind === DATE ? '' : 'Z'])),
  strlang: withLanguage,
  strdt: withDatatype,
  langmatches: onTexts(() => undefined),
};
