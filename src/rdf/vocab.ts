import { readFileSync } from 'node:fs';
import { type Term as ParsedTerm, Parser } from 'n3';
import { packageFile } from '../package.js';
import type { Iris } from './iris.js';
import { tagged, typed } from './literals.js';
import type { Iri, Term, Triple } from './terms.js';

/** A file of `vocab/` as Turtle for this deployment. The files' own IRIs are relative to the base URL. */
export function vocabText(iris: Iris, name: string): string {
  const source = readFileSync(packageFile(`vocab/${name}.ttl`), 'utf8');
  return `@base <${iris.base}> .\n${source.replaceAll('<def/field#>', () => `<${iris.vocabulary}>`)}`;
}

export function readVocab(iris: Iris, name: string): Triple[] {
  return parseTriples(vocabText(iris, name));
}

/** The Turtle must have no blank nodes. */
export function parseTriples(turtle: string): Triple[] {
  return new Parser()
    .parse(turtle)
    .map(({ subject, predicate, object }) => [subject.value as Iri, predicate.value as Iri, termOf(object)]);
}

function termOf(term: ParsedTerm): Term {
  if (term.termType !== 'Literal') return term.value as Iri;
  return term.language ? tagged(term.value, term.language) : typed(term.value, term.datatype.value as Iri);
}
