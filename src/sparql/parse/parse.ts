import { sparql11ParserBuilder } from '@traqula/parser-sparql-1-1';
import {
  AstFactory,
  completeParseContext,
  lex,
  type Query,
  type SparqlQuery,
  type TermIri,
} from '@traqula/rules-sparql-1-1';
import { resolve } from 'relative-to-absolute-iri';
import { messageOf, quote } from '../../errors.js';
import { positionAt, QueryError, syntaxError, UPDATES_REFUSED } from '../errors.js';
import { adviceOnPrefix } from '../idioms/names.js';
import type { ResultKind } from '../request.js';
import { spanOf } from './ast.js';

export interface ParsedQuery {
  /** The user's text. */
  text: string;
  ast: Query;
  kind: ResultKind;
  iri: Resolver;
  /** The last BASE, if it declares any. */
  base: string | undefined;
}

/** Gives the full IRI of a prefixed name or a relative IRI in the query. */
export type Resolver = (iri: TermIri) => string;

interface Mismatch {
  token: { image: string; startOffset: number };
  message: string;
}

class GrammarError extends Error {
  readonly mismatch: Mismatch;

  constructor(mismatch: Mismatch) {
    super(mismatch.message);
    this.mismatch = mismatch;
  }
}

// Traqula 1.3 wants a digit before a decimal's point, and the grammar's DECIMAL does not.
lex.terminals.decimal.PATTERN = /\d*\.\d+/;
lex.terminals.decimalPositive.PATTERN = /\+\d*\.\d+/;
lex.terminals.decimalNegative.PATTERN = /-\d*\.\d+/;

const parser = sparql11ParserBuilder.build({
  tokenVocabulary: lex.sparql11LexerBuilder.tokenVocabulary,
  lexerConfig: { positionTracking: 'full' },
  errorHandler: ([first]) => {
    throw new GrammarError(first!);
  },
});

/** Knows how far the parser has come, for those of its errors that name no place. */
class Tracker extends AstFactory {
  reached = 0;

  override sourceLocation(
    ...parts: Parameters<AstFactory['sourceLocation']>
  ): ReturnType<AstFactory['sourceLocation']> {
    const loc = super.sourceLocation(...parts);
    this.reached = Math.max(this.reached, spanOf({ loc }).start);
    return loc;
  }
}

/** The parser loses track of where an aggregate may stand once it has met a subquery, so it is never told. */
class Lenient extends Set<string> {
  override has(mode: string): boolean {
    return mode === 'canParseAggregate' || (mode !== 'inAggregate' && super.has(mode));
  }
}

const KINDS = { select: 'table', ask: 'boolean', construct: 'graph', describe: 'graph' } as const;

/** Parses a query that has passed `admit`. `prefixes` may be used in it without being declared. */
export function parseQuery(text: string, baseIri: string, prefixes: Record<string, string>): ParsedQuery {
  let ast: SparqlQuery;
  const astFactory = new Tracker();
  const context = completeParseContext({ skipValidation: true, astFactory });
  try {
    // rules.ts checks what goes beyond the grammar, and unlike this parser it says where that is broken.
    ast = parser.queryOrUpdate(text, { ...context, parseMode: new Lenient(context.parseMode) });
  } catch (error) {
    throw explain(error, text, astFactory.reached);
  }
  if (ast.type === 'update') {
    if (ast.updates.some(({ operation }) => operation)) throw new QueryError('refused', UPDATES_REFUSED);
    throw syntaxError(positionAt(text, text.length), 'there is no SELECT, ASK, CONSTRUCT or DESCRIBE');
  }
  return { text, ast, kind: KINDS[ast.subType], ...contextOf(ast, text, baseIri, prefixes) };
}

function contextOf(
  { context }: Query,
  text: string,
  baseIri: string,
  known: Record<string, string>,
): Pick<ParsedQuery, 'iri' | 'base'> {
  const prefixes = new Map(Object.entries(known));
  let base: string | undefined;
  const iri: Resolver = (term) => {
    const fault = (problem: string): QueryError => syntaxError(positionAt(text, spanOf(term).start), problem);
    if ('prefix' in term) {
      const start = prefixes.get(term.prefix);
      if (start !== undefined) return start + term.value.replaceAll('\\', '');
      throw fault(
        adviceOnPrefix(term.prefix, term.value) ??
          `the prefix ${term.prefix}: is not declared. Add PREFIX ${term.prefix}: <…> at the top`,
      );
    }
    try {
      return /^[a-z][a-z\d+.-]*:/i.test(term.value) ? term.value : resolve(term.value, base ?? baseIri);
    } catch {
      throw fault(`${quote(term.value)} cannot be resolved against the base`);
    }
  };
  for (const definition of context) {
    if (definition.subType === 'prefix') prefixes.set(definition.key, iri(definition.value));
    else base = iri(definition.value);
  }
  return { iri, base };
}

function explain(error: unknown, text: string, reached: number): QueryError {
  if (error instanceof RangeError)
    return new QueryError('too-large', 'The query is too complex to parse. Split it into smaller ones.');
  if (error instanceof GrammarError) {
    const { token, message } = error.mismatch;
    const expected = /^Expecting (?:token of type )?--> (.{1,12}?) <--/.exec(message)?.[1];
    if (/^(count|sum|avg|min|max|sample|group_concat)$/i.test(token.image) && expected === '{')
      return syntaxError(
        positionAt(text, token.startOffset),
        `an aggregate needs brackets and a name, as in (${token.image}(…) AS ?n)`,
      );
    const lacksStop = expected === '}' && /^([?$<[]|\w*:)/.test(token.image);
    const found = token.image ? `${quote(token.image)} cannot stand here` : 'the query ends too early';
    return syntaxError(
      positionAt(text, token.image ? token.startOffset : text.length),
      lacksStop
        ? `${found}; a full stop may be missing before it`
        : expected
          ? `${found}; expected ${expected}`
          : found,
    );
  }
  const message = messageOf(error);
  const offset = /at offset: (\d+)/.exec(message)?.[1];
  if (offset) {
    // The lexer may have taken the start of an unknown word for a keyword.
    const start = Number(offset) - /\w*$/.exec(text.slice(Math.max(0, Number(offset) - 40), Number(offset)))![0].length;
    const name = /[\s(,]/.test(text[start - 1] ?? '') ? /^([a-z]\w*)\s*\(/i.exec(text.slice(start))?.[1] : undefined;
    if (name) return syntaxError(positionAt(text, start), `SPARQL has no function ${name}`);
    return syntaxError(
      positionAt(text, Number(offset)),
      `${quote(/^\S*/.exec(text.slice(Number(offset)))?.[0])} cannot stand here`,
    );
  }
  const problem = error instanceof TypeError ? 'this row of VALUES has more values than there are variables' : message;
  return syntaxError(positionAt(text, reached), problem);
}
