// Random queries and made-up data for them. They keep to what the standard decides: they never ask for the text of a
// number that is no integer, for an order that has ties, or for an operator that only an extension defines.
import { seededRandom } from '../../src/demo/farmland.js';

export const PROLOGUE = 'PREFIX : <urn:x:> PREFIX xsd: <http://www.w3.org/2001/XMLSchema#>';

const INTEGERS = ['0', '1', '2', '3', '-1', '-7', '10', '250', '20103'];
const DECIMALS = [
  '0.0',
  '0.5',
  '1.5',
  '-2.5',
  '-2.55',
  '0.125',
  '3.0',
  '1234.0625',
  '0.000000000123',
  '171.123456789012',
];
const DOUBLES = [
  '0e0',
  '1e0',
  '2.5e0',
  '-2.5e0',
  '0.25e0',
  '20103e0',
  '1e4',
  '-1.5e3',
  '"NaN"^^xsd:double',
  '"1.5"^^xsd:float',
  '"INF"^^xsd:double',
];
const TEXTS = ['""', '"a"', '"ab"', '"Winter wheat"', '"Äpfel"', '"12"', '"1.5"', '"a.b$c"', '"true"'];
const TAGGED = ['"a"@en', '"a"@de', '"Weizen"@de', '"wheat"@en-1996'];
const TIMES = [
  '2024-02-29T00:00:00Z',
  '2025-06-01T12:30:15.5Z',
  '2025-06-01T23:00:00+02:00',
  '1999-12-31T23:59:59-05:00',
].map((time) => `"${time}"^^xsd:dateTime`);
const BOOLEANS = ['true', 'false'];
const THINGS = Array.from({ length: 9 }, (_, n) => `:s${n}`);

/** Each property, and what its values are taken from. */
export const VALUES = {
  i: INTEGERS,
  d: DECIMALS,
  n: [...INTEGERS, ...DECIMALS, ...DOUBLES],
  t: TEXTS,
  l: [...TAGGED, ...TEXTS.slice(0, 3)],
  b: BOOLEANS,
  w: TIMES,
  m: ['9', '10', '2', '2.5', '"5x"', '"1a"', '"n/a"', ':s1'],
  k: ['"x"', '"y"', '"z"'],
  p: THINGS,
  q: THINGS,
};

export function dice(seed: number) {
  const random = seededRandom(seed);
  const one = <T>(choices: T[]): T => choices[Math.floor(random() * choices.length)]!;
  return { one, chance: (share: number) => random() < share, any: (...makers: (() => string)[]) => one(makers)() };
}

/** Two or three parts, joined in any of SPARQL's ways. */
export function randomGroup(
  { one, any, chance }: ReturnType<typeof dice>,
  part: () => string,
  ...others: (() => string)[]
) {
  const more = () =>
    any(
      () => `${part()} .`,
      () => `${part()} .`,
      () => `${one(['OPTIONAL', 'OPTIONAL', 'MINUS', 'FILTER EXISTS', 'FILTER NOT EXISTS'])} { ${part()} }`,
      () => `{ ${part()} } UNION { ${part()} }`,
      ...others,
    );
  return `SELECT * { ${part()} . ${more()} ${chance(0.4) ? more() : ''} }`;
}

/** Two graphs in Turtle, with no triple in both. A thing has none, one or two values of each property. */
export function randomGraphs(seed: number) {
  const { one, chance } = dice(seed);
  const triples = THINGS.flatMap((thing) =>
    Object.entries(VALUES).flatMap(([name, values]) =>
      [0.8, 0.25].flatMap((share) => (chance(share) ? `${thing} :${name} ${one(values)} .` : [])),
    ),
  );
  const graphs = [[PROLOGUE], [PROLOGUE]];
  for (const triple of new Set(triples)) one([0, 0, 1].map((n) => graphs[n]!)).push(triple);
  return graphs.map((lines) => lines.join('\n'));
}

/** Expressions over ?i, ?d, ?n and so on, whose values are those of the property of the same name. */
function expressions({ one, chance, any }: ReturnType<typeof dice>) {
  const leaf = (...names: (keyof typeof VALUES)[]) =>
    chance(0.03) ? '?none' : chance(0.6) ? `?${one(names)}` : one(VALUES[one(names)]);
  const whole = (depth: number): string =>
    depth <= 0
      ? leaf('i')
      : any(
          () => leaf('i'),
          () => `(${whole(depth - 1)} ${one(['+', '-'])} ${whole(depth - 1)} - ${leaf('i')})`,
          () => `STRLEN(${text(depth - 1)})`,
          () => `xsd:integer(${one([leaf('n'), leaf('t'), leaf('b')])})`,
          () => `${one(['YEAR', 'MONTH', 'DAY', 'HOURS', 'MINUTES'])}(${leaf('w')})`,
        );
  /** Without division, so that it is exact and may be rounded or compared. */
  const exact = (depth: number): string =>
    depth <= 0
      ? leaf('n', 'd', 'i', 'm')
      : any(
          () => whole(depth),
          () => `(${exact(depth - 1)} ${one(['+', '-'])} ${leaf('n', 'd')} ${one(['+', '-'])} ${leaf('i')})`,
          () => `(${leaf('n', 'd')} * ${one(['?i', '0', '0.5', '1.5'])})`,
          () => `${one(['ABS', 'ROUND', 'FLOOR', 'CEIL', '-', '+'])}(${exact(depth - 1)})`,
          () => `IF(${truth(depth - 1)}, ${exact(depth - 1)}, ${exact(0)})`,
          () => `COALESCE(${exact(depth - 1)}, ${exact(0)})`,
          () => `xsd:${one(['double', 'decimal'])}(${leaf('n', 't', 'b')})`,
          () => `SECONDS(${leaf('w')})`,
        );
  // Jena ends the whole query at a division by 0.0.
  const step = (operators: string[]) => `${one(operators)} ${factor()}`.replace('/ 0.0', '/ 0');
  const factor = () =>
    one(['?i', '?i', '0', '0.0', '1.5', '0.125', '3', '7', '(1/3)', '(2/7)', '171.123456789012', '2.5e0', '?e']);
  const number = (depth: number): string =>
    any(
      () => exact(depth),
      () => [exact(depth - 1), ...Array.from({ length: one([1, 2, 3]) }, () => step(['*', '/']))].join(' '),
      () => [factor(), ...Array.from({ length: one([2, 4, 7]) }, () => step(['+', '-', '-', '*', '/']))].join(' '),
    );
  const text = (depth: number): string =>
    depth <= 0
      ? leaf('t', 'l')
      : any(
          () => leaf('t', 'l', 'm'),
          () => `CONCAT(${text(depth - 1)}, ${text(depth - 1)})`,
          () => `${one(['UCASE', 'LCASE', 'ENCODE_FOR_URI', 'STR', 'LANG'])}(${text(depth - 1)})`,
          () =>
            `SUBSTR(${text(depth - 1)}, ${one(['1', '2', 'ABS(?i) + 1', '-1, 3', '0, 2', '?i, 2', '2, ?i', '?i, ?i', '1, 0'])})`,
          () => `${one(['STRBEFORE', 'STRAFTER'])}(${text(depth - 1)}, ${text(0)})`,
          () =>
            `REPLACE(${text(depth - 1)}, ${one(['"(a)"', '"([a-z]+)"', '"(\\\\.|e)"', '"(W)"'])}, ${one(['"$1st"', '"\\\\$"', '""', '"[$1$1]"', '"$12"'])}${one(['', ', "i"'])})`,
          () => `STR(${one([`${whole(depth - 1)} + 0`, '?s', `DATATYPE(${exact(depth - 1)})`])})`,
          () => `${one(['MD5', 'SHA1'])}(STR(${text(depth - 1)}))`,
          () => `TZ(${leaf('w')})`,
          () => `STRLANG(${leaf('t')}, "nl")`,
        );
  const order = () => one(['<', '<=', '>', '>=', '=', '!=']);
  const truth = (depth: number): string =>
    depth <= 0
      ? any(
          () => leaf('b', 'n', 't', 'l'),
          () => `BOUND(?${one(Object.keys(VALUES))})`,
          () => `(${leaf('n')} ${order()} ${leaf('n', 'd')})`,
        )
      : any(
          () => `(${exact(depth - 1)} ${order()} ${exact(depth - 1)})`,
          () => `(STR(${text(depth - 1)}) ${order()} ${leaf('t')})`,
          () => `(${leaf('w')} ${order()} ${leaf('w')})`,
          () => `(${truth(depth - 1)} ${one(['&&', '||'])} ${truth(depth - 1)} ${one(['&&', '||'])} ${truth(0)})`,
          () => `!(${truth(depth - 1)})`,
          () => `(${leaf('n', 't')} ${one(['IN', 'NOT IN'])} (${one(['1', '1, 2.5, ?i', '"a", ?none'])}))`,
          () => `(?s ${one(['IN', 'NOT IN'])} ())`,
          () => `${one(['CONTAINS', 'STRSTARTS', 'STRENDS'])}(${text(depth - 1)}, ${text(0)})`,
          () => `REGEX(${text(depth - 1)}, ${one(['"^a"', '"[a-z]{2}$"', '"W.*t", "i"', '"a.b", "q"'])})`,
          () => `${one(['isIRI', 'isLiteral', 'isNumeric', 'isBlank'])}(${leaf('m', 'n', 'l')})`,
          () => `LANGMATCHES(LANG(${leaf('l')}), ${one(['"en"', '"*"', '"DE"'])})`,
          () => `xsd:boolean(${leaf('i', 'd', 't')})`,
        );
  return { number, exact, text, truth, value: (depth: number) => one([number, number, text, truth])(depth) };
}

/** Patterns over the things ?a, ?b and ?c, and the values ?x and ?y. */
function patterns({ one, chance, any }: ReturnType<typeof dice>) {
  let count = 0;
  const thing = () => (chance(0.9) ? one(['?a', '?a', '?b', '?b', '?c']) : one([...THINGS, ':absent']));
  const value = () => one(['?x', '?y', '?z']);
  const path = () => one([':p', ':p', ':q', '^:p', ':p/:q', ':p|:q', ':p+', ':q*', ':p?', '(:p/^:q)+', '(:p/:q)*']);
  const triple = () =>
    any(
      () => `${thing()} ${path()} ${thing()} .`,
      () => `${thing()} :k ${chance(0.8) ? '?k' : '"x"'} .`,
      () => `${thing()} :${one(['i', 'i', 'd', 'm', 'n', 'i|:d'])} ${value()} .`,
    );
  const condition = (depth: number): string =>
    any(
      () => `${value()} ${one(['<', '>', '>=', '!=', '='])} ${one([value(), value(), '1', `${value()} + 1`])}`,
      () => `${one(['?a', '?b'])} ${one(['!=', '='])} ${one(['?b', '?c'])}`,
      () => `${one(['', '!'])}BOUND(${one([value(), '?b', '?k'])})`,
      () => test(depth),
      () => test(depth),
      () => `${condition(0)} ${one(['||', '&&'])} ${test(depth)}`,
    );
  const test = (depth: number) =>
    depth <= 0 ? 'true' : `${one(['EXISTS', 'NOT EXISTS'])} { ${group(depth - 1, 'flat')} }`;
  const subquery = (depth: number) =>
    any(
      () => `SELECT ${one(['', 'DISTINCT'])} ?a ${one(['', '?x', '?k'])} { ?a :k ?k . ${group(depth)} }`,
      () =>
        `SELECT ?k (${one(['COUNT(*)', 'COUNT(?x)', 'COUNT(DISTINCT ?a)', 'MAX(?v)', 'SUM(?v)'])} AS ?n${count++}) { ?a :k ?k ; :i ?v . ${group(depth)} } GROUP BY ?k`,
      () => `SELECT ?a ?x { ?a :i ?x } ORDER BY DESC(?x) ?a LIMIT ${one([1, 3])}`,
    );
  /**
   * The standard leaves open what a subquery, a MINUS or a table in an EXISTS does with the solution's values. Jena
   * does not hand those on to the groups inside an EXISTS as the standard says, so a `flat` one has only triples there.
   */
  const group = (depth: number, inTest?: 'flat' | 'deep'): string => {
    const inner = () => (inTest === 'flat' ? triple() : group(depth - 1, inTest));
    const part = () =>
      depth <= 0
        ? any(triple, triple, () => `FILTER (${condition(0)})`)
        : any(
            triple,
            triple,
            () => `FILTER (${condition(depth)})`,
            () => `FILTER (${test(depth)})`,
            () => `OPTIONAL { ${inner()} }`,
            () =>
              `OPTIONAL { ${chance(0.3) && !inTest ? subquery(0) : inner()} } ${one(THINGS)} ${one([':k ?k', ':i ?x', ':p ?a', ':q ?b'])} .`,
            () => `{ ${inner()} } UNION { ${inner()} }`,
            () => `{ ${inner()} }`,
            () =>
              `GRAPH ${one(['?g', '?g', '<id/graph/one>', ':absent'])} { ${chance(0.2) && !inTest ? subquery(0) : inner()} }`,
            () => {
              const name = `?v${count++}`;
              const reader = one([
                '',
                `FILTER (${name} ${one(['>', '='])} ${value()})`,
                `${thing()} :i ${name} .`,
                `FILTER NOT EXISTS { ?c :i ${name} }`,
              ]);
              return `BIND (${one([`IF(isIRI(${thing()}), 1, 0)`, 'STRLEN(?k)', `IF(${condition(depth)}, 1, 2)`])} AS ${name}) ${reader}`;
            },
            ...(inTest
              ? []
              : [
                  () => `MINUS { ${inner()} }`,
                  () => `{ ${subquery(depth - 1)} }`,
                  () => 'VALUES (?a ?x) { (:s1 UNDEF) (:s2 1) (UNDEF 3) }',
                ]),
          );
    // Jena loses the rows before an OPTIONAL that has only a filter.
    return [chance(0.9) ? triple() : 'VALUES ?one { 1 }', ...Array.from({ length: one([0, 1, 1, 2, 2]) }, part)].join(
      ' ',
    );
  };
  /** The questions that people ask with EXISTS: about the others of a thing's kind. */
  const peers = () => {
    const compared = one(['i', 'd', 'n', 'm', 't', 'w']);
    const link = one([
      '?b :k ?k .',
      '?b :k ?j FILTER (?j = ?k)',
      '?a :k ?j . ?b :k ?j .',
      '',
      '?b :k ?j BIND (UCASE(?j) AS ?u) FILTER (?u = UCASE(?k))',
    ]);
    const conditions = Array.from({ length: one([0, 1, 1, 2]) }, () =>
      one([
        `?y ${one(['<', '>', '<=', '!=', '='])} ?x`,
        '!(?x < ?y)',
        ['i', 'd', 'n'].includes(compared)
          ? one(['?y - ?x > 1', 'ABS(?x - ?y) >= 3', '2 > ?y * ?x', 'ABS(?x - ?y) < 3'])
          : '!(?x != ?y)',
        '?b != ?a',
        '?a != ?b',
        '?y > 1',
        'NOT EXISTS { ?b :p ?c . ?e :p ?c ; :k ?k }',
      ]),
    );
    const held = `${one(['EXISTS', 'NOT EXISTS'])} { ?b :${compared} ?y . ${link} ${conditions.map((text) => `FILTER (${text})`).join(' ')} }`;
    const outer = one([
      `?a :k ?k ; :${compared} ?x`,
      `?a :${compared} ?x OPTIONAL { ?a :k ?k }`,
      `?a :k ?o ; :${compared} ?x BIND (LCASE(?o) AS ?k)`,
    ]);
    return one([
      `${outer} FILTER ${held}`,
      `${outer} ${held.replace(/^.*?EXISTS/, 'OPTIONAL')} FILTER (!BOUND(?b))`,
      `${outer} BIND (${held} AS ?r)`,
      `${outer} OPTIONAL { ?a :q ?f FILTER ${held} }`,
      `GRAPH ?g { ${outer} FILTER ${held} }`,
    ]);
  };
  return { group, peers };
}

export const QUERY_KINDS = ['expressions', 'aggregates', 'patterns', 'negation'] as const;

export function randomQuery(kind: (typeof QUERY_KINDS)[number], seed: number) {
  const thrown = dice(seed);
  const { one, chance, any } = thrown;
  const { value, exact, number, truth } = expressions(thrown);
  const { group, peers } = patterns(thrown);
  /** Binds the variables that the text has. */
  const rowsFor = (text: string) => {
    const used = Object.keys(VALUES).filter((name) => name !== 'k' && text.includes(`?${name}`));
    return `?s :k ?k ${used.map((name) => `OPTIONAL { ?s :${name} ?${name} }`).join(' ')} BIND (?i / 7 AS ?e)`;
  };
  if (kind === 'patterns')
    return `SELECT ${one(['*', '*', 'DISTINCT ?a ?x', '(COUNT(DISTINCT *) AS ?count)'])} { ${group(one([1, 2, 2, 3]))} }`;
  if (kind === 'negation') return `SELECT * { ${peers()} }`;
  if (kind === 'expressions') {
    const [made, condition] = [value(one([1, 2, 3, 4])), truth(2)];
    const rows = rowsFor(made + condition);
    return one(
      [
        `SELECT * { ${rows} BIND (${made} AS ?result) }`,
        `SELECT ?s (${made} AS ?result) { ${rows} FILTER (${condition}) }`,
        `SELECT ?s ?o (${made} AS ?result) { ${rows} OPTIONAL { ?s :p ?o FILTER (${condition}) } }`,
        `SELECT ?s ?m { ?s :m ?m } ORDER BY ${one(['?m', 'DESC(?m)'])} ?s`,
      ].slice(0, chance(0.05) ? 4 : 3),
    );
  }
  const aggregate = () =>
    any(
      () => `${one(['SUM', 'AVG'])}(${one(['', 'DISTINCT '])}${one(['?i', '?d'])})`,
      () => `${one(['SUM', 'AVG'])}(COALESCE(${number(1)}, 0))`,
      () => `COUNT(${one(['*', '?n', 'DISTINCT ?t', 'DISTINCT *', value(1), `DISTINCT ${truth(1)}`])})`,
      () => `${one(['MIN', 'MAX'])}(${one(['?i', '?d', 'COALESCE(?i, 0) * 1.5'])})`,
      () =>
        `STRLEN(GROUP_CONCAT(${one(['', 'DISTINCT '])}${one(['?i', '?s', '?l', '?b', 'COALESCE(?t, ?s)'])}${one(['', '; SEPARATOR = ", "'])}))`,
    );
  const key = one([
    '',
    '?k',
    '(?k AS ?key)',
    `(${truth(1)} AS ?key)`,
    `?k (STRLEN(STR(DATATYPE(${exact(1)}))) AS ?key)`,
  ]);
  const selected = `(${aggregate()} AS ?first) (${aggregate()} ${one(['/', '*', '-'])} ${aggregate()} * 100 AS ?second) (${one([`${one(['MIN', 'MAX'])}(${one(['?m', '?w', '?t'])})`, '?first * 0.5 - 1 - 2'])} AS ?third)`;
  const having = chance(0.3) ? `HAVING (COUNT(?i) * 1.5 / 2 ${one(['>', '<'])} 2.9)` : '';
  const keys = [...new Set(key.replace(/\(.* AS/, '').match(/\?\w+/g))].join(' ');
  return `SELECT ${keys} ${selected} { ${rowsFor(selected + key)} } ${key && `GROUP BY ${key}`} ${having}`;
}

/** The patterns of a query and of an EXISTS in it, which may have groups at any depth. */
export function randomTest(seed: number) {
  const thrown = dice(seed);
  const outer = thrown.one([
    '?a :k ?k ; :i ?x',
    '?a :p ?b OPTIONAL { ?b :d ?x } OPTIONAL { ?b :k ?k }',
    '?a :q ?b ; :i ?z BIND (?z + 1 AS ?y)',
  ]);
  return { outer, inner: patterns(thrown).group(thrown.one([2, 3]), 'deep') };
}
