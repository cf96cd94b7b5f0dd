import fc from 'fast-check';
import { expect, it } from 'vitest';
import { rowCutter } from '../../src/sparql/engines/remote/json-rows.js';

const awkward = fc.string({ unit: fc.constantFrom(...'"\\[]{},é🌾\uFEFF\n', '"bindings":[') });
const rows = fc.array(fc.record({ bindings: fc.record({ value: awkward }) }), { maxLength: 4 });
const documents = fc.tuple(rows, fc.boolean(), fc.nat(2)).map(([bindings, headFirst, indent]) => {
  const [head, results] = [
    { link: [], vars: ['bindings'] },
    { distinct: false, bindings },
  ];
  return {
    bindings,
    bytes: Buffer.from(JSON.stringify(headFirst ? { head, results } : { results, head }, null, indent)),
  };
});

function read(bytes: Buffer, size: number) {
  const [cutter, found] = [rowCutter(), [] as unknown[]];
  for (let at = 0; at < bytes.length; at += size) found.push(...cutter.write(bytes.subarray(at, at + size)));
  return [found, cutter.end().head?.vars];
}

it('the rows are those of the document, wherever its chunks end', () => {
  fc.assert(
    fc.property(documents, fc.integer({ min: 1, max: 300 }), ({ bindings, bytes }, size) => {
      expect(read(bytes, size)).toEqual([bindings, ['bindings']]);
    }),
  );
});

it('no part of a document passes, nor one with anything after it', () => {
  fc.assert(
    fc.property(documents, fc.integer({ min: 1, max: 300 }), ({ bytes }, size) => {
      for (let end = 0; end < bytes.length; end++)
        expect(() => read(bytes.subarray(0, end), size)).toThrow(SyntaxError);
      expect(() => read(Buffer.concat([bytes, bytes]), size)).toThrow(SyntaxError);
    }),
    { numRuns: 30 },
  );
});
