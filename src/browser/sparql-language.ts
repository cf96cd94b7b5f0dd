import {
  autocompletion,
  type Completion,
  type CompletionContext,
  type CompletionResult,
} from '@codemirror/autocomplete';
import { HighlightStyle, StreamLanguage, syntaxHighlighting } from '@codemirror/language';
import { sparql } from '@codemirror/legacy-modes/mode/sparql';
import type { Extension } from '@codemirror/state';
import { tags } from '@lezer/highlight';
import { EditorView } from 'codemirror';

const KEYWORDS =
  `SELECT DISTINCT CONSTRUCT DESCRIBE ASK WHERE PREFIX FROM GRAPH OPTIONAL UNION MINUS FILTER EXISTS BIND VALUES
  SERVICE GROUP ORDER HAVING DESC LIMIT OFFSET COUNT SUM AVG MIN MAX SAMPLE ROUND STR LANG CONTAINS REGEX COALESCE`.split(
    /\s+/,
  );

const highlighting = HighlightStyle.define([
  { tag: [tags.keyword, tags.standard(tags.variableName)], color: 'var(--keyword)', fontWeight: '600' },
  { tag: [tags.local(tags.variableName), tags.special(tags.variableName)], color: 'var(--variable)' },
  { tag: tags.atom, color: 'var(--accent)' },
  { tag: [tags.string, tags.number], color: 'var(--literal)' },
  { tag: [tags.comment, tags.meta], color: 'var(--muted)' },
]);

const theme = EditorView.theme({
  '&': { background: 'var(--surface)', color: 'var(--text)', fontSize: '0.9rem' },
  '&.cm-focused': { outline: '2px solid var(--accent)' },
  '.cm-scroller': { fontFamily: 'var(--mono)', lineHeight: '1.55' },
  '.cm-content, .cm-gutter': { minHeight: '12rem' },
  '.cm-gutters, .cm-tooltip, .cm-panels': {
    background: 'var(--tint)',
    color: 'var(--muted)',
    borderColor: 'var(--line)',
  },
  '.cm-activeLine, .cm-activeLineGutter': { background: 'transparent' },
  '.cm-cursor': { borderLeftColor: 'var(--text)' },
  '.cm-selectionBackground, &.cm-focused > .cm-scroller > .cm-selectionLayer .cm-selectionBackground': {
    background: 'var(--line)',
  },
});

/** SPARQL's colours, and completion of keywords, of the query's variables, and of the given terms. */
export function sparqlLanguage(terms: [name: string, meaning: string][]): Extension {
  const options: Completion[] = [
    ...KEYWORDS.map((label) => ({ label, type: 'keyword', boost: -1 })),
    ...terms.map(([name, info]) => ({
      // A collection's own column has no prefix, so it is found by its name.
      label: name.startsWith('<') ? `col:${/[^/#]*(?=>)/.exec(name)}` : name,
      apply: name,
      type: name.startsWith('geof:') ? 'function' : 'property',
      ...(name.startsWith('<') && { detail: /[^/]*(?=#)/.exec(name)?.[0] ?? '' }),
      ...(info && { info }),
    })),
  ];
  const complete = (context: CompletionContext): CompletionResult | null => {
    const word = context.matchBefore(/[?\w:.-]*/)!;
    if (word.text.startsWith('?')) {
      const names = new Set(context.state.doc.toString().match(/\?\w+/g));
      names.delete(word.text);
      return { from: word.from, options: Array.from(names, (label) => ({ label, type: 'variable' })) };
    }
    return context.explicit || /^[a-z]\w*:|^[a-z]{3}/i.test(word.text) ? { from: word.from, options } : null;
  };
  return [
    StreamLanguage.define(sparql),
    syntaxHighlighting(highlighting),
    theme,
    autocompletion({ override: [complete] }),
  ];
}
