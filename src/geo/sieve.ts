// A sieve settles a spatial condition for whole boxes of fields, so that only those on its edge need their shapes read.
import type { Box, Shape } from './shape.js';

export interface Sieve {
  /** The verdict for all that lies in the box, or else a sieve for only that box, which has less to look at. */
  within(box: Box): boolean | Sieve;
  /** The verdict for a shape in its box, where that is clear beyond rounding. */
  judge(shape: Shape): boolean | undefined;
}

/** Any of the sieves if `decisive` is true, and all of them if it is false. */
export function combined(sieves: Sieve[], decisive: boolean): Sieve {
  return {
    within(box) {
      const open: Sieve[] = [];
      for (const sieve of sieves) {
        const verdict = sieve.within(box);
        if (verdict === decisive) return decisive;
        if (typeof verdict === 'object') open.push(verdict);
      }
      return open.length > 1 ? combined(open, decisive) : (open[0] ?? !decisive);
    },
    judge(shape) {
      const verdicts = sieves.map((sieve) => sieve.judge(shape));
      return verdicts.includes(decisive) ? decisive : verdicts.includes(undefined) ? undefined : !decisive;
    },
  };
}

export function inverted(sieve: Sieve): Sieve {
  return {
    within(box) {
      const verdict = sieve.within(box);
      return typeof verdict === 'boolean' ? !verdict : inverted(verdict);
    },
    judge(shape) {
      const verdict = sieve.judge(shape);
      return verdict === undefined ? undefined : !verdict;
    },
  };
}
