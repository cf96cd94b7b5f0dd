import { existsSync, mkdirSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join, resolve, sep } from 'node:path';
import { cellToParent } from 'h3-js';
import { InputError } from '../../errors.js';
import { discard, move, patiently } from '../../held-files.js';
import { fragment } from '../../rdf/iris.js';
import type { PublishedCollection, Site } from '../../rdf/site/site.js';
import { smallGraphs, storeGraphs } from '../../rdf/site/store-graphs.js';
import type { Iri, Term, Triple } from '../../rdf/terms.js';
import { parseTriples } from '../../rdf/vocab.js';
import { BLOCK } from '../../store/geopackage.js';
import {
  loadCompressors,
  type ParquetColumn,
  ParquetFile,
  type ParquetOptions,
  type SchemaElement,
  TEXT,
} from '../parquet.js';
import { CONSTRAINTS, mapping, tableDefinitions } from './definitions.js';
import {
  type Columns,
  fieldColumns,
  findSlots,
  type Kind,
  keyOf,
  kindOf,
  type Slot,
  type SqlType,
  STATEMENT_COLUMNS,
  slotKey,
} from './layout.js';

export interface LakeOptions extends ParquetOptions {
  /** The lake's folder as the cluster reads it. By default, where it is written, for Trino's local file system. */
  location?: string | undefined;
}

type Row = Record<string, string>;

const ENCODINGS: Record<SqlType, [Omit<SchemaElement, 'name'>, (text: string) => unknown]> = {
  varchar: [TEXT, String],
  double: [{ type: 'DOUBLE' }, Number],
  bigint: [{ type: 'INT64' }, BigInt],
  boolean: [{ type: 'BOOLEAN' }, (text) => text === 'true'],
};

const CONTENTS = ['fields', 'statements', 'tables.sql', 'mapping.ttl', 'constraints.txt'];

function textOf(term: Term): string {
  return typeof term === 'string' ? term : term.value;
}

function openTable(path: string, columns: Columns, options: ParquetOptions): ParquetFile<Row> {
  mkdirSync(dirname(path), { recursive: true });
  const column = ([name, type]: [string, SqlType]): ParquetColumn<Row> => ({
    schema: [{ name, repetition_type: 'OPTIONAL', ...ENCODINGS[type][0] }],
    value: (row) => (Object.hasOwn(row, name) ? ENCODINGS[type][1](row[name]!) : null),
  });
  return new ParquetFile(path, columns.map(column), options);
}

/** Writes what SPARQL holds of a site as two Parquet tables, with their SQL and an R2RML mapping. */
export async function writeLake(site: Site, output: string, options: LakeOptions): Promise<void> {
  const foreign = (existsSync(output) ? readdirSync(output) : []).find((name) => !CONTENTS.includes(name));
  if (foreign || (existsSync(output) && ![0, CONTENTS.length].includes(readdirSync(output).length)))
    throw new InputError(
      `${output} holds ${foreign ?? readdirSync(output)[0]}, which is not of a lake. Name an empty folder.`,
    );
  await loadCompressors();
  const draft = `${resolve(output)}.${process.pid}.new`;
  try {
    const collections = [...site.collections.values()];
    const slots = findSlots(collections);
    const kinds = new Map<string, Kind & { number: number }>();
    const statements = openTable(join(draft, 'statements/part.parquet'), STATEMENT_COLUMNS, options);
    const state = (triple: Triple, graph: Iri): void => {
      const key = keyOf(triple);
      if (!kinds.has(key)) kinds.set(key, { ...kindOf(triple), number: kinds.size });
      statements.add({ kind: String(kinds.get(key)!.number), subject: triple[0], object: textOf(triple[2]), graph });
    };
    const others = new Map(storeGraphs(site, smallGraphs(site, [])).map((graph) => [graph.name, graph]));
    for (const collection of collections) {
      const graph = site.iris.collection(collection.slug);
      others.delete(graph);
      for (const triple of collection.head) state(triple, graph);
      writeFields(collection, graph, slots, join(draft, 'fields', `collection=${collection.slug}`), state, options);
      for (const triples of timelineTriples(collection)) for (const triple of triples) state(triple, graph);
    }
    for (const { name, lines } of others.values())
      for (const text of lines()) for (const triple of parseTriples(text)) state(triple, name);
    statements.close();
    writeFileSync(
      join(draft, 'tables.sql'),
      tableDefinitions(
        [...slots.values()],
        options.location ??
          `local://${resolve(output)
            .replaceAll(sep, '/')
            .replace(/^(?!\/)/, '/')}`,
      ),
    );
    writeFileSync(join(draft, 'mapping.ttl'), mapping([...slots.values()], [...kinds.values()]));
    writeFileSync(join(draft, 'constraints.txt'), CONSTRAINTS);
    patiently(() => rmSync(output, { recursive: true, force: true }));
    move(draft, output);
  } finally {
    discard(draft);
  }
}

/** A field has a cultivation for each season, so these fit no column of the table of fields. */
function* timelineTriples({
  release,
  timeline,
  liftCultivation,
  liftSuccession,
}: PublishedCollection): Generator<Triple[]> {
  if (!timeline) return;
  for (let fid = 1; fid <= release.info.fields; fid += BLOCK)
    yield timeline.cultivationsOf(fid, fid + BLOCK - 1).flatMap(liftCultivation);
  for (const successions of timeline.successionBatches()) yield successions.flatMap(liftSuccession);
}

/** One file for each H3 cell of resolution 1. `state` takes the triples that have no slot. */
function writeFields(
  { release, lift }: PublishedCollection,
  graph: Iri,
  slots: Map<string, Slot>,
  folder: string,
  state: (triple: Triple, graph: Iri) => void,
  options: ParquetOptions,
): void {
  const columns = fieldColumns(slots.values());
  const files = new Map<string, ParquetFile<Row>>();
  for (const fields of release.batches()) {
    for (const field of fields) {
      const triples = lift(field);
      const row: Row = { field: triples[0]![0], geometry: fragment(triples[0]![0], 'geometry'), graph };
      for (const triple of triples) {
        const slot = slots.get(slotKey(triple, triples));
        if (!slot) state(triple, graph);
        else if (slot.column) row[slot.column] = textOf(triple[2]);
      }
      const cell = cellToParent(field.cell, 1);
      if (!files.has(cell)) {
        // Fields come in spatial order, so the partitions so far are done, or nearly.
        for (const file of files.values()) file.flush();
        files.set(cell, openTable(join(folder, `h1=${cell}`, 'part.parquet'), columns, options));
      }
      files.get(cell)!.add(row);
    }
  }
  for (const file of files.values()) file.close();
}
