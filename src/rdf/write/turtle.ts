import { DATATYPES } from '../literals.js';
import { a, type Prefixes } from '../namespaces.js';
import { byPredicate, bySubject, type Iri, localStart, type Term, type Triple } from '../terms.js';
import { quoted } from './ntriples.js';

const LOCAL_NAME = /^[A-Za-z_](?:[\w.-]*[\w-])?$/;

/** A Turtle document that declares only the prefixes it uses. */
export function writeTurtle(triples: Triple[], prefixes: Prefixes): string {
  const used: Prefixes = new Map();
  const body = writeStatements(triples, prefixes, used);
  return writePrefixes(used) + body;
}

export function writePrefixes(prefixes: Prefixes): string {
  let lines = '';
  for (const [namespace, prefix] of prefixes) lines += `@prefix ${prefix}: <${namespace}> .\n`;
  return lines;
}

/** One paragraph for each subject. The prefixes that it takes from `prefixes` are added to `used`. */
export function writeStatements(triples: Triple[], prefixes: Prefixes, used: Prefixes = new Map()): string {
  const name = (iri: Iri): string => {
    const start = localStart(iri);
    const namespace = iri.slice(0, start);
    const prefix = prefixes.get(namespace);
    if (prefix === undefined || !LOCAL_NAME.test(iri.slice(start))) return `<${iri}>`;
    used.set(namespace, prefix);
    return `${prefix}:${iri.slice(start)}`;
  };
  const term = (object: Term): string => {
    if (typeof object === 'string') return name(object);
    const { value, datatype, language } = object;
    if (language) return `${quoted(value)}@${language}`;
    if (
      datatype === DATATYPES.integer
        ? /^-?\d+$/.test(value)
        : datatype === DATATYPES.boolean && /^(true|false)$/.test(value)
    )
      return value;
    return datatype === DATATYPES.string ? quoted(value) : `${quoted(value)}^^${name(datatype)}`;
  };

  let text = '';
  for (const [subject, own] of bySubject(triples)) {
    let lead = `\n${name(subject)}\n    `;
    for (const [predicate, objects] of byPredicate(own)) {
      text +=
        predicate === a
          ? `${lead}a ${objects.map(term).join(', ')}`
          : `${lead}${name(predicate)} ${objects.map(term).join(',\n        ')}`;
      lead = ' ;\n    ';
    }
    text += ' .\n';
  }
  return text;
}
