// SPARQL has XPath's regular expressions, and Oxigraph hands them to Rust's as they are.
import { quote } from '../../../../errors.js';
import { quoted } from '../../../../rdf/write/ntriples.js';
import { QueryError } from '../../../errors.js';
import { callOf, type Expr, type Select } from '../../../model/query.js';
import { allCalls } from '../../../model/walk.js';
import { writeExpr } from '../../../model/write.js';
import { readLiteral } from '../../../terms.js';
import { kindOf } from './kinds.js';
import type { Engine } from './mend.js';

function textOf(expr: Expr): string | undefined {
  return typeof expr === 'string' && kindOf(expr) === 'string' ? readLiteral(expr)!.value : undefined;
}

/** In a class, XPath subtracts with `-[…]`. Rust does with `--[…]`, and reads `&&` and `~~` as operators too. */
export function inRustSyntax(pattern: Expr, flags: Expr): Expr {
  const text = textOf(pattern);
  if (text === undefined || textOf(flags)?.includes('q') !== false) return pattern;
  let depth = 0;
  return quoted(
    text.replace(/\\.|-\[|[[\]&~]/gs, (token) => {
      const inside = depth > 0;
      if (token[0] !== '\\') depth = Math.max(0, depth + (token.endsWith('[') ? 1 : token === ']' ? -1 : 0));
      return !inside ? token : token === '-[' ? '--[' : token === '&' || token === '~' ? `\\${token}` : token;
    }),
  );
}

/** Rust reads `$1st` as the group "1st", and has `$$` where XPath has `\$`. */
export function replacementFor(replacement: Expr, pattern: Expr, flags: Expr): Expr {
  const text = textOf(replacement);
  if (text === undefined) return replacement;
  if (textOf(flags)?.includes('q')) return quoted(text.replaceAll('$', '$$$$'));
  const groups =
    textOf(pattern)
      ?.match(/\\.|\[(?:\\.|[^\]])*\]|\(\?|\(/gs)
      ?.filter((token) => token === '(').length ?? 9;
  return quoted(
    text.replace(/\\([\\$])|\$(\d+)/g, (_, escaped?: string, digits = '') => {
      if (escaped) return escaped === '$' ? '$$' : escaped;
      let length = digits.length;
      while (length > 1 && Number(digits.slice(0, length)) > groups) length--;
      return `\${${digits.slice(0, length)}}${digits.slice(length)}`;
    }),
  );
}

/** Refuses a constant pattern that Oxigraph cannot compile, since it would then match nothing and not say so. */
export async function checkRegularExpressions(select: Select, { rows }: Engine): Promise<void> {
  const tried = new Set<string>();
  for (const { op, args } of allCalls([select])) {
    if (op !== 'regex' && op !== 'replace') continue;
    const [pattern, flags = '""'] = [args[1]!, args[op === 'regex' ? 2 : 3]];
    const [text, letters] = [textOf(pattern), textOf(flags)];
    if (text === undefined || letters === undefined || (/^[\w ^$.|-]*$/.test(text) && /^i?$/.test(letters))) continue;
    const trial = writeExpr(callOf('regex', '""', inRustSyntax(pattern, flags), flags));
    if (tried.size === tried.add(trial).size || (await rows(`SELECT (${trial} AS ?x) {}`))[0]?.[0]) continue;
    throw new QueryError(
      'invalid',
      /[^smixq]/.test(letters)
        ? `A regular expression cannot have the flags ${quote(letters)}. There are s, m, i, x and q.`
        : `The regular expression ${quote(text)} cannot be run: it is malformed or too large, or has a back-reference, a look-around, \\i, \\c or a Unicode block.`,
    );
  }
}
