// The partfields of ISO 11783-10, the task data of farm machines and farm software.
import { basename } from 'node:path';
import { InputError, RowError } from '../../errors.js';
import type { Declaration } from '../../fields/columns.js';
import type { Properties } from '../../fields/value.js';
import { CRS84 } from '../../geo/crs.js';
import { writeWkb } from '../../geo/wkb.js';
import { companionsOf, labelBeside } from '../files.js';
import type { Place, ReadContext, Source, SourceRow } from '../source.js';
import { recordsIn, xmlEncoding } from './files.js';
import { boundaryOf } from './isoxml-boundary.js';
import { contentOf, type XmlElement } from './records.js';

/** A partfield's customer and farm name people, so only a mapping can ask for them. */
const PRIVATE = ['farm', 'customer'];

/** The attributes of a partfield that refer to an element with a name. A crop's own id changes with each export, so its name is its code. */
const REFERENCES = [
  ['E', 'customer'],
  ['F', 'farm'],
  ['G', 'crop:code'],
  ['G', 'crop:name'],
  ['H', 'variety'],
] as const;

export async function openIsoXml(place: Place, context: ReadContext): Promise<Source> {
  const files = [place];
  const { encoding, notes } = await xmlEncoding(place.path, context, async () => undefined);
  const elements = (file: Place, wanted: RegExp): AsyncGenerator<XmlElement[]> =>
    recordsIn(file, encoding, ({ name }) => wanted.test(name));
  const names = new Map<string, string>();
  const beside = companionsOf(place.path);
  let rowCount = 0;
  for (const file of files) {
    for await (const found of elements(file, /^(PFD|XFR|CTR|FRM|CTP)$/)) {
      for (const { name, attributes, children, line } of found) {
        if (name === 'PFD') rowCount++;
        else if (name !== 'XFR') {
          // A crop type holds its varieties.
          for (const { A, B } of [attributes, ...children.map((child) => child.attributes)])
            if (A && B) names.set(A, B);
        } else if (file === place && /^(PFD|CTR|FRM|CTP)\w+$/i.test(attributes.A ?? '')) {
          const path = beside.get(`${attributes.A}.xml`.toLowerCase());
          if (!path)
            throw new InputError(
              `${place.label}, line ${line}: ${attributes.A}.XML is missing beside it. Copy the whole TASKDATA folder.`,
            );
          if (!files.some((other) => other.path === path))
            files.push({ path, label: labelBeside(place.label, basename(path)) });
        }
      }
    }
  }
  const references = REFERENCES.filter(([, column]) => !PRIVATE.includes(column) || context.wishes?.(column));
  const text: Declaration = { type: 'string' };
  return {
    format: 'ISOXML',
    crs: CRS84,
    header: {},
    notes,
    declarations: new Map([
      ...['id', 'code', 'name', 'parent', ...references.map(([, column]) => column)].map(
        (name) => [name, text] as const,
      ),
      ['metrics:area', { type: 'double' }],
    ]),
    rowCount,
    async *batches() {
      for (const file of files)
        for await (const fields of elements(file, /^PFD$/))
          yield fields.map((field) => readField(field, references, names));
    },
    close() {},
  };
}

function readField(
  field: XmlElement,
  references: (typeof REFERENCES)[number][],
  names: Map<string, string>,
): SourceRow {
  const { attributes, line } = field;
  const texts = [
    ...Object.entries({ id: attributes.A, code: attributes.B, name: attributes.C, parent: attributes.I }),
    ...references.map(([letter, column]) => [column, names.get(attributes[letter] ?? '')]),
  ];
  const properties: Properties = Object.fromEntries(texts.filter(([, value]) => value?.trim()));
  // The area is required, so one that is not known is written as 0.
  if (Number(attributes.D) > 0) properties['metrics:area'] = Number(attributes.D);
  try {
    const shape = boundaryOf(field);
    return { line, properties, geometry: shape && writeWkb(shape) };
  } catch (error) {
    if (!(error instanceof RowError)) throw error;
    return { line, properties, geometry: undefined, fault: { reason: error.message, original: contentOf(field) } };
  }
}
