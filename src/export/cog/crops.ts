import { seasonsOf } from '../../store/catalogue.js';
import type { Collection } from '../../store/folder.js';
import type { Release } from '../../store/release.js';
import type { Theme } from './theme.js';

const TYPES = [
  ['uint8', 2 ** 8 - 1],
  ['uint16', 2 ** 16 - 1],
  ['uint32', 2 ** 32 - 1],
] as const;

/** The name of each crop that the release's fields have, by its code. */
function cropsOf(release: Release): Map<string, string | undefined> {
  const { crops, hcat } = release.info;
  const names = new Map([...hcat, ...crops].map(({ code, name, englishName }) => [code, name ?? englishName]));
  return new Map(release.cropCodes().map((code) => [code, names.get(code)]));
}

/** For each code of any season, a key. Collections share one if they give the code the same name. */
function keysOf({ history, open, release }: Collection): Map<string, string> {
  const releases = new Set([release, ...[...seasonsOf(history).values()].map(open)]);
  const inOrder = history.flatMap(({ id }) => [...releases].filter(({ info }) => info.id === id));
  return new Map(inOrder.flatMap((one) => [...cropsOf(one)]).map(([code, name = '']) => [code, `${code}\0${name}`]));
}

/** Codes that are all numbers stay as they are. Otherwise they are counted from 1, in their order. */
function numbered(keys: string[]): Map<string, number> {
  const codes = keys.map((key) => key.split('\0')[0]!);
  const fits = (code: string): boolean => /^[1-9]\d*$/.test(code) && Number(code) < TYPES[2][1];
  if (codes.every(fits) && new Set(codes).size === codes.length)
    return new Map(keys.map((key, i) => [key, Number(codes[i])]));
  return new Map(keys.toSorted().map((key, i) => [key, i + 1]));
}

/** A number for each crop, which is the same in every season. 0 is no field, and the greatest a field without a crop. */
export function cropTheme(collections: Collection[]): Theme {
  const keys = collections.map(keysOf);
  const numbers = numbered([...new Set(keys.flatMap((some) => [...some.values()]))]);
  const greatest = [...numbers.values()].reduce((a, b) => Math.max(a, b), 0);
  const [type, none] = TYPES.find(([, most]) => greatest < most)!;
  const legend: Record<number, string> = { [none]: 'A field without a crop' };
  const layers = collections.map(({ release }, i) => {
    const values = new Map([['', none as number]]);
    for (const [code, name] of cropsOf(release)) {
      const value = numbers.get(keys[i]!.get(code)!)!;
      values.set(code, value);
      legend[value] = name ? `${code}: ${name}` : code;
    }
    return { release, values };
  });
  return {
    type,
    nodata: 0,
    bands: ['crop'],
    legend,
    fill(wanted, pixels) {
      let [before, at] = [0, 0];
      for (const { release, values } of layers) {
        const fids = wanted.map((number) => number - before).filter((fid) => fid > 0 && fid <= release.info.fields);
        if (fids.length > 0) for (const code of release.columnOf('crop', fids)) pixels[at++] = values.get(code)!;
        before += release.info.fields;
      }
    },
  };
}
