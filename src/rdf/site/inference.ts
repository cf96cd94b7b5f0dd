// Triples are lines of N-Triples here, without their line ends. Every IRI is absolute, and there are no blank nodes.
import { a, rdfs } from '../namespaces.js';

const [TYPE, SUBCLASS, SUBPROPERTY] = [a, rdfs('subClassOf'), rdfs('subPropertyOf')].map((iri) => `<${iri}>`) as [
  string,
  string,
  string,
];

function termsOf(line: string): [subject: string, predicate: string, object: string] {
  const first = line.indexOf(' ');
  const second = line.indexOf(' ', first + 1);
  return [line.slice(0, first), line.slice(first + 1, second), line.slice(second + 1, -2)];
}

/** All that stands above each subject of `link` in the publisher's triples, by any chain of links. */
function ancestors(link: string, own: Iterable<string>, others: Iterable<string>): Map<string, string[]> {
  const parents = new Map<string, string[]>();
  const read = (lines: Iterable<string>): void => {
    for (const line of lines) {
      const [subject, predicate, object] = termsOf(line);
      if (predicate === link && object[0] === '<') parents.set(subject, [...(parents.get(subject) ?? []), object]);
    }
  };
  read(own);
  const starts = [...parents.keys()];
  read(others);
  return new Map(
    starts.map((start) => {
      const reached = new Set([start]);
      for (const term of reached) for (const parent of parents.get(term) ?? []) reached.add(parent);
      return [start, [...reached].slice(1)];
    }),
  );
}

/** What stands above each property and class that the publisher has put below another. All are terms. */
export interface Ancestry {
  properties: Map<string, string[]>;
  classes: Map<string, string[]>;
}

export function ancestryOf(own: Iterable<string>, vocabularies: Iterable<string>): Ancestry {
  return { properties: ancestors(SUBPROPERTY, own, vocabularies), classes: ancestors(SUBCLASS, own, vocabularies) };
}

/** Makes the function that gives what follows from a triple (RDFS rules 5, 7, 9 and 11). Undefined if nothing can. */
export function inferrer({ properties, classes }: Ancestry): ((line: string) => string[]) | undefined {
  if (properties.size + classes.size === 0) return undefined;
  return (line) => {
    const [subject, predicate, object] = termsOf(line);
    const above = properties.get(predicate) ?? [];
    const types = (predicate === TYPE || above.includes(TYPE) ? classes.get(object) : undefined) ?? [];
    return [
      ...above.map((wider) => `${subject} ${wider} ${object} .`),
      ...types.map((type) => `${subject} ${TYPE} ${type} .`),
    ];
  };
}
