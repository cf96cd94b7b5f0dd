// The lake's columns are found by running the lift, so that its mapping cannot disagree with the documents.
import { DATATYPES } from '../../rdf/literals.js';
import { a } from '../../rdf/namespaces.js';
import type { PublishedCollection } from '../../rdf/site/site.js';
import { type Iri, localName, type Term, type Triple } from '../../rdf/terms.js';

/** What some triples have in common, which is all that a row need not say. */
export interface Kind {
  predicate: Iri;
  /** Of an rdf:type. */
  constant?: Iri | undefined;
  /** Neither, for an IRI. */
  datatype?: Iri | undefined;
  language?: string | undefined;
}

export type SqlType = 'varchar' | 'double' | 'bigint' | 'boolean';

/** A kind of triple that a field has at most once, about itself or about its geometry. */
export interface Slot extends Kind {
  subject: 'field' | 'geometry';
  /** A constant needs none. */
  column: string | undefined;
  type: SqlType;
}

export function kindOf([, predicate, object]: Triple): Kind {
  if (typeof object !== 'string') return { predicate, datatype: object.datatype, language: object.language };
  return predicate === a ? { predicate, constant: object } : { predicate };
}

export function keyOf([, predicate, object]: Triple): string {
  return `${predicate} ${typeof object === 'string' ? (predicate === a ? object : '') : (object.language ?? `^${object.datatype}`)}`;
}

/** A field's own IRI is the subject of its first triple. */
export function slotKey(triple: Triple, [first]: Triple[]): string {
  return triple[0] === first![0] ? keyOf(triple) : `geometry ${keyOf(triple)}`;
}

function sqlType(term: Term): SqlType {
  if (typeof term === 'string') return 'varchar';
  const { datatype, value } = term;
  if (datatype === DATATYPES.integer) return value.length < 19 ? 'bigint' : 'varchar';
  if (datatype === DATATYPES.double) return Number.isFinite(Number(value)) ? 'double' : 'varchar';
  return datatype === DATATYPES.boolean ? 'boolean' : 'varchar';
}

/** The slots of the table of fields, by `slotKey`. Every other triple goes to the table of statements. */
export function findSlots(collections: PublishedCollection[]): Map<string, Slot> {
  const found = new Map<string, Slot & { count: number; lastField: number; repeats: boolean }>();
  let fields = 0;
  for (const { release, lift } of collections) {
    for (const batch of release.batches()) {
      for (const triples of batch.map(lift)) {
        fields++;
        for (const triple of triples) {
          const [key, type] = [slotKey(triple, triples), sqlType(triple[2])];
          const subject = key.startsWith('geometry ') ? 'geometry' : 'field';
          if (!found.has(key))
            found.set(key, {
              ...kindOf(triple),
              subject,
              type,
              column: undefined,
              count: 0,
              lastField: 0,
              repeats: false,
            });
          const slot = found.get(key)!;
          slot.repeats ||= slot.lastField === fields;
          slot.lastField = fields;
          slot.count++;
          if (slot.type !== type) slot.type = 'varchar';
        }
      }
    }
  }
  const taken = new Set(['field', 'geometry', 'graph', 'collection', 'h1']);
  const slots = [...found].filter(([, { repeats, constant, count }]) => !repeats && (!constant || count === fields));
  for (const [, slot] of slots.filter(([, { constant }]) => !constant)) {
    const name = localName(slot.predicate)
      .replace(/([a-z])([A-Z])/g, '$1_$2')
      .toLowerCase()
      .replace(/[^a-z\d]+/g, '_')
      .replace(/^(?![a-z])/, 'c')
      .slice(0, 60);
    slot.column = name;
    for (let n = 2; taken.has(slot.column); n++) slot.column = `${name}_${n}`;
    taken.add(slot.column);
  }
  return new Map(slots);
}

export type Columns = [name: string, type: SqlType][];

export const STATEMENT_COLUMNS: Columns = [
  ['kind', 'bigint'],
  ['subject', 'varchar'],
  ['object', 'varchar'],
  ['graph', 'varchar'],
];

/** Without the two that are in the partitions' paths. */
export function fieldColumns(slots: Iterable<Slot>): Columns {
  const columns: Columns = ['field', 'geometry', 'graph'].map((name) => [name, 'varchar']);
  for (const { column, type } of slots) if (column) columns.push([column, type]);
  return columns;
}
