import { readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect } from 'vitest';
import { InputError, RowError, UsageError } from '../../src/errors.js';

/** Multiplies a number of random cases by FIELDGRAPH_TEST_RUNS. */
export function runs(count: number) {
  return Math.ceil(count * Number(process.env.FIELDGRAPH_TEST_RUNS ?? 1));
}

const SCRAPS = [
  ...'"\'\\<>{}()[]%&;:,.=#?/*+-^@|$ \n\t\0é𝄞\u2028\ufeff',
  ...[
    '%00',
    '%ff',
    '%2F',
    '..',
    '-1',
    '0',
    '1e999',
    'NaN',
    '99999999999999999999',
    '__proto__',
    'constructor',
    'null',
    '\\u0022',
    '!!binary ',
    '*a',
    '&a ',
    '[]',
    '{}',
  ],
];

const edit = <T>(insert: fc.Arbitrary<T>) =>
  fc.record({ at: fc.noBias(fc.nat(9999)), remove: fc.constantFrom(0, 0, 1, 1, 4, 12, Infinity), insert });

/** One of the texts, with a few things cut out of it or put into it. */
export function mutatedText(texts: fc.Arbitrary<string>) {
  const edits = fc.array(edit(fc.constantFrom('', '', ...SCRAPS)), { minLength: 1, maxLength: 3 });
  return fc.tuple(texts, edits).map(([text, all]) =>
    all
      .reduce((changed, { at, remove, insert }) => {
        const start = Math.floor((at / 1e4) * (changed.length + 1));
        return changed.slice(0, start) + insert + changed.slice(start + remove);
      }, text)
      .toWellFormed(),
  );
}

/** The bytes cut short, or with some places overwritten. */
export function mutatedBytes(bytes: Buffer) {
  const values = fc.oneof(
    fc.uint8Array({ minLength: 1, maxLength: 4 }),
    fc.constantFrom(Uint8Array.of(255, 255, 255, 127), new Uint8Array(16)),
  );
  // Most of a small SQLite file is empty.
  const used = [...bytes.keys()].filter((at) => bytes[at] !== 0);
  return fc.array(edit(values), { minLength: 1, maxLength: 3 }).map((edits) =>
    edits.reduce((changed, { at, remove, insert }) => {
      const start = used[Math.floor((at / 1e4) * used.length)]!;
      if (remove === Infinity) return changed.subarray(0, start);
      Buffer.from(insert).copy(changed, Math.min(start, changed.length));
      return changed;
    }, Buffer.from(bytes)),
  );
}

/** Functions that each leave one file of the folder garbled and the others whole, and give the folder. */
export function mutatedFiles(folder: string) {
  const files = readdirSync(folder, { recursive: true, encoding: 'utf8' })
    .sort()
    .map((name) => join(folder, name))
    .filter((path) => statSync(path).isFile())
    .map((path) => ({ path, content: readFileSync(path) as Buffer | string }))
    .filter(({ content }) => (content as Buffer).some((byte) => byte !== 0));
  const garbled = files.map(({ path, content }) =>
    (content[0] === 0x7b ? mutatedText(fc.constant(String(content))) : mutatedBytes(content as Buffer)).map(
      (changed) => {
        const garble = () => {
          for (const file of [...files, { path, content: changed }]) writeFileSync(file.path, file.content);
          return folder;
        };
        return Object.assign(garble, { [fc.toStringMethod]: () => `${path}: ${fc.stringify(changed)}` });
      },
    ),
  );
  return fc.oneof(...garbled);
}

/** What only a fault of ours says. */
export const INTERNAL = /\n\s+at |Cannot read propert|is not a function|is not iterable|undefined|\[object Object\]/;

/** Either it works, or it says what is wrong with the input. */
export async function orExplained(work: () => unknown) {
  try {
    await work();
  } catch (error) {
    if (![InputError, UsageError, RowError].some((kind) => error instanceof kind)) throw error;
    expect((error as Error).message).not.toMatch(INTERNAL);
  }
}
