// The fields that a spatial condition has found, joined by their numbers.
import { all, FALSE, type Sql, sql } from '../../../../sql.js';
import { tableOf } from '../../../model/query.js';
import { type FieldSet, WORD_BITS } from '../../../spatial/field-sets.js';
import { numberIn } from '../facts.js';
import type { Quad } from '../small-graphs.js';
import type { Compiler, Place } from './compiler.js';
import { join } from './join.js';
import { bindTerm, nodeOf } from './quads.js';
import { filtered, NONE, type Relation, union, withBinding } from './relation.js';
import { conditionOn, type Scan, startScan } from './scan.js';
import { relationOf } from './tables.js';

export function isSetPattern({ predicate }: Quad, { sets }: Compiler): boolean {
  return sets.has(predicate);
}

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

async function members(relation: Relation, scan: Scan, { predicate, object }: Quad, place: Place): Promise<Relation> {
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
  const number = scan.read((source) => [{ kind: 'integer', sql: numberIn(source) }])[0]!.sql;
  const [key, word, mask] = [compiler.name(), compiler.name(), compiler.name()];
  const from = sql`${relation.from} CROSS JOIN ${await tableFor(set, compiler)} ${compiler.name()}(${key}, ${word}, ${mask})`;
  const isMember = all([
    sql`${number} >> ${Math.log2(WORD_BITS)} = ${word}`,
    sql`(${mask} >> (${number} & ${WORD_BITS - 1})) & 1 = 1`,
  ]);
  const keyed = { value: [{ kind: 'integer' as const, sql: key, always: true }], certain: true };
  return bindTerm(filtered({ ...relation, from }, inRange, isMember), object, keyed, place);
}

export async function joinSet(relation: Relation, quad: Quad, place: Place): Promise<Relation> {
  const { compiler } = place;
  const { certain, row } = relation.bindings.get(quad.subject) ?? {};
  if (certain && row) return row.node === 'geometry' ? members(relation, row.scan, quad, place) : NONE;
  const [scan, rows] = startScan(compiler.facts.collections, compiler);
  const fields = await members(withBinding(rows, quad.subject, nodeOf(scan, 'geometry')), scan, quad, place);
  const others = await relationOf(
    tableOf([quad.subject, quad.object], compiler.sets.get(quad.predicate)!.others),
    compiler,
  );
  return join(relation, union([fields, others], compiler), compiler);
}
