import { writeFileSync } from 'node:fs';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { readLines } from '../../src/read/table/separated.js';
import { tempFile } from '../support/files.js';

it('splits simple lines just as csv-parse parses them', async () => {
  const path = tempFile('', 't.csv');
  // With a cast, the parser reads all.
  const read = async (separator: string, cast?: (cell: string) => string) => {
    const lines = [];
    for await (const some of readLines({ path, label: 't.csv' }, undefined, separator, cast)) lines.push(...some);
    return lines;
  };
  const piece = fc.constantFrom(
    'a',
    '1',
    ',',
    ',',
    '\t',
    '\n',
    '\n',
    '\r\n',
    '\r',
    ' ',
    '"',
    '"a,b"',
    ',"c",',
    '""',
    '="07"',
  );
  const property = fc.asyncProperty(
    fc.array(piece, { maxLength: 12 }),
    fc.constantFrom(',', '\t'),
    async (pieces, separator) => {
      writeFileSync(path, `x\n${pieces.join('')}`);
      expect(await read(separator).catch(String)).toEqual(await read(separator, (cell) => cell).catch(String));
    },
  );
  await fc.assert(property, { numRuns: 250 });
});
