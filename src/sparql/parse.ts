import { sparql11ParserBuilder } from '@traqula/parser-sparql-1-1';
import { AstFactory, completeParseContext, lex, type Query, type SparqlQuery } from '@traqula/rules-sparql-1-1';
import { messageOf, quote } from '../errors.js';
import { nodesIn, spanOf } from './ast.js';
import { positionAt, QueryError, syntaxError, UPDATES_REFUSED } from './errors.js';
import type { ResultKind } from './request.js';

export interface ParsedQuery {
  /** The user's text. */
  text: string;
  /** Declares the well-known prefixes that the text uses without declaring them, on one line. */
  prologue: string;
  ast: Query;
  kind: ResultKind;
}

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

const parser = sparql11ParserBuilder.build({
  tokenVocabulary: lex.sparql11LexerBuilder.tokenVocabulary,
  lexerConfig: { positionTracking: 'full' },
  errorHandler: ([first]) => {
    throw new GrammarError(first!);
  },
});

const KINDS = { select: 'table', ask: 'boolean', construct: 'graph', describe: 'graph' } as const;

/** Parses a query that has passed `admit`. `prefixes` may be used in it without being declared. */
export function parseQuery(text: string, prefixes: Record<string, string>): ParsedQuery {
  let ast: SparqlQuery;
  try {
    // The engine checks the rules that go beyond the grammar, and unlike this parser it says where they are broken.
    ast = parser.queryOrUpdate(text, completeParseContext({ skipValidation: true, astFactory: new AstFactory() }));
  } catch (error) {
    throw explain(error, text);
  }
  if (ast.type === 'update') {
    if (ast.updates.some(({ operation }) => operation)) throw new QueryError('refused', UPDATES_REFUSED);
    throw syntaxError(positionAt(text, text.length), 'there is no SELECT, ASK, CONSTRUCT or DESCRIBE');
  }
  return { text, prologue: prologueFor(ast, text, prefixes), ast, kind: KINDS[ast.subType] };
}

function prologueFor(ast: Query, text: string, known: Record<string, string>): string {
  const declared = new Set(
    ast.context.flatMap((definition) => (definition.subType === 'prefix' ? definition.key : [])),
  );
  let prologue = '';
  for (const node of nodesIn(ast)) {
    if (!('prefix' in node) || declared.has(node.prefix)) continue;
    const { prefix } = node;
    if (!Object.hasOwn(known, prefix)) {
      throw syntaxError(
        positionAt(text, spanOf(node).start),
        `the prefix ${prefix}: is not declared. Add PREFIX ${prefix}: <…> at the top`,
      );
    }
    declared.add(prefix);
    prologue += `PREFIX ${prefix}: <${known[prefix]}> `;
  }
  return prologue && `${prologue}\n`;
}

function explain(error: unknown, text: string): QueryError {
  if (error instanceof RangeError)
    return new QueryError('too-large', 'The query is too complex to parse. Split it into smaller ones.');
  if (error instanceof GrammarError) {
    const { token, message } = error.mismatch;
    const expected = /^Expecting (?:token of type )?--> (.{1,12}?) <--/.exec(message)?.[1];
    const found = token.image ? `${quote(token.image)} cannot stand here` : 'the query ends too early';
    return syntaxError(
      positionAt(text, token.image ? token.startOffset : text.length),
      expected ? `${found}; expected ${expected}` : found,
    );
  }
  const message = messageOf(error);
  const offset = /at offset: (\d+)/.exec(message)?.[1];
  if (offset)
    return syntaxError(
      positionAt(text, Number(offset)),
      `${quote(/^\S*/.exec(text.slice(Number(offset)))?.[0])} cannot stand here`,
    );
  return syntaxError({ line: 1, column: 1 }, message);
}
