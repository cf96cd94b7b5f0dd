// The fields that a spatial condition has found, joined by their numbers.
import { FALSE, type Sql, sql } from '../../../../sql.js';
import { type FieldSet, WORD_BITS } from '../../../spatial/field-sets.js';
import { numberIn } from '../facts.js';
import type { Compiler, Place, Quad } from './compiler.js';
import { bindTerm } from './quads.js';
import { filtered, NONE, shuffledAfter } from './relation.js';
import { conditionOn } from './scan.js';
import type { Relation, Scan } from './solutions.js';

const tables = new WeakMap<FieldSet, Sql>();

async function tableFor(set: FieldSet, { database }: Compiler): Promise<Sql> {
  const lists = [set.keys, set.words, set.masks];
  const columns = lists.map((_, i) => sql`unnest(from_json($${i + 1}, '["BIGINT"]')) AS c${i}`);
  if (!tables.has(set))
    tables.set(
      set,
      await database.table(
        sql`SELECT ${columns}`,
        lists.map((list) => JSON.stringify(list)),
      ),
    );
  return tables.get(set)!;
}

export async function members(
  relation: Relation,
  scan: Scan,
  { predicate, object }: Quad,
  place: Place,
): Promise<Relation> {
  const { compiler } = place;
  const set = compiler.sets.get(predicate)!;
  if (set.words.length === 0) return NONE;
  const first = WORD_BITS * set.words.reduce((a, b) => Math.min(a, b));
  const last = WORD_BITS * set.words.reduce((a, b) => Math.max(a, b)) + WORD_BITS;
  const inRange = conditionOn(scan, ({ fields }) =>
    fields && first <= fields.offset + fields.release.info.fields && last > fields.offset
      ? sql`n BETWEEN ${first - fields.offset} AND ${last - fields.offset}`
      : FALSE,
  );
  // These are columns of the scan, since DuckDB makes no join of a condition that could raise an error, as a shift could.
  const [ownWord, ownBit] = [
    (number: Sql): Sql => sql`${number} >> ${Math.log2(WORD_BITS)}`,
    (number: Sql): Sql => sql`1::BIGINT << (${number} & ${WORD_BITS - 1})`,
  ].map((part) => scan.read((source) => [{ kind: 'integer', sql: part(numberIn(source)) }])[0]!.sql);
  const [key, word, mask] = [compiler.name(), compiler.name(), compiler.name()];
  const words = sql`${await tableFor(set, compiler)} ${compiler.name()}(${key}, ${word}, ${mask})`;
  const from = sql`${relation.from} JOIN ${words} ON ${ownWord!} = ${word}`;
  const isMember = sql`${mask} & ${ownBit!} <> 0`;
  const keyed = { value: [{ kind: 'integer' as const, sql: key, always: true }], certain: true };
  return bindTerm(
    filtered({ ...relation, from, shuffled: shuffledAfter([relation]) }, inRange, isMember),
    object,
    keyed,
    place,
  );
}
