import fc from 'fast-check';
import { expect, it } from 'vitest';
import { readDateTime } from '../../src/fields/dates.js';
import { readNumber } from '../../src/fields/fiboa.js';
import { distinctSlugs, slugify } from '../../src/fields/ids.js';
import { parseJson, shortFloat, stringifyJson } from '../../src/fields/value.js';

it.each([
  ['2024-02-01', '2024-02-01T00:00:00Z'],
  ['2024-12-31+01:00', '2024-12-31T00:00:00Z'],
  ['2024-02-01T01:30:00+02:00', '2024-01-31T23:30:00Z'],
  ['2024/02/01 10:20:30.120', '2024-02-01T10:20:30.12Z'],
  ['2024-02-01 10:20:30-0330', '2024-02-01T13:50:30Z'],
  ['20240201', '2024-02-01T00:00:00Z'],
  ['01.02.2024', '2024-02-01T00:00:00Z'],
  ['13/02/2024', '2024-02-13T00:00:00Z'],
  ['02/13/2024', '2024-02-13T00:00:00Z'],
  ['1 Feb 2024', '2024-02-01T00:00:00Z'],
  ['February 1, 2024 10:20', '2024-02-01T10:20:00Z'],
  ['01/02/2024', undefined],
  ['2023-02-29', undefined],
  ['spring', undefined],
])('the date %s is %s', (text, expected) => {
  expect(readDateTime(text)).toBe(expected);
});

it.each([
  ['1.5', 1.5],
  [' 1,5 ', 1.5],
  ['0,234', 0.234],
  ['1,234', undefined],
  ['1.234,5', undefined],
  ['', undefined],
])('the number %j is %s', (text, expected) => {
  expect(readNumber(text)).toBe(expected);
});

it('a slug is its own slug', () => {
  expect(slugify('Thüringen Feldblöcke (2024)')).toBe('thuringen-feldblocke-2024');
  fc.assert(
    fc.property(fc.string({ unit: 'grapheme', maxLength: 100, size: 'max' }), (name) => {
      expect(slugify(name)).toMatch(/^[a-z0-9_][a-z0-9_-]{0,63}$/);
      expect(slugify(slugify(name))).toBe(slugify(name));
    }),
  );
});

it('names that would share a slug get different ones, in any order', () => {
  const slugs = distinctSlugs(['a b', 'A B', 'a-b']);
  expect(new Set(slugs).size).toBe(3);
  expect(distinctSlugs(['a-b', 'A B', 'a b'])).toEqual(slugs.toReversed());
});

it('JSON keeps every digit of a 64-bit integer', () => {
  const text = '{"a":9007199254740993,"b":[-9223372036854775808,0.12345678901234568,1]}';
  expect(parseJson(text)).toEqual({ a: 9007199254740993n, b: [-9223372036854775808n, 0.12345678901234568, 1] });
  expect(stringifyJson(parseJson(text))).toBe(text);
});

it('a 32-bit float becomes a short decimal that means the same', () => {
  expect(shortFloat(Math.fround(6.38))).toBe(6.38);
  fc.assert(fc.property(fc.float(), (float) => Object.is(Math.fround(shortFloat(float)), float)));
});
