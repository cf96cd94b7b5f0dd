import type { Measure } from './agreement.js';
import { type Choice, choose, type Evidence, perhaps, ranked, weigh } from './evidence.js';

/** What a GIS has computed says nothing that the geometry does not. */
const WEIGHTS = { software: -4, area: 1, unit: 1, confirmed: 1.5, crop: -0.5, block: -0.2, aside: -2 };

const UNIT_NAMES: Record<Measure['unit'], string> = {
  m2: 'square metres',
  a: 'ares',
  daa: 'decares',
  ha: 'hectares',
  km2: 'square kilometres',
  acre: 'acres',
  m: 'metres',
  km: 'kilometres',
  ft: 'feet',
};

export function chooseMeasures(columns: Evidence[]): Choice[] {
  return (['area', 'perimeter'] as const).flatMap((what) => {
    const agreeing = columns.filter(({ measures, says }) => measures?.what === what && !says('other'));
    const [best] = ranked(agreeing, (one) => weigh(one, WEIGHTS) + 3 * one.measures!.agreement + 2 * one.filled);
    if (!best) return what === 'area' ? unchecked(columns) : [];
    const { unit, agreement, reading } = best.measures!;
    const nulls = best.values.filter((value) => /^(0+([.,]0*)?|-1|-9+)$/.test(value));
    const why = `in ${UNIT_NAMES[unit]} it agrees with the geometry in ${Math.round(agreement * 100)}% of the rows`;
    return choose(`metrics:${what}`, best, why, { ...reading, unit, nulls: nulls.map(asNumber) });
  });
}

const asNumber = (text: string): string | number => (String(Number(text)) === text ? Number(text) : text);

function unchecked(columns: Evidence[]): Choice[] {
  const named = columns.find(
    ({ says, values }) =>
      says('area', 'unit') && !says('software', 'other') && values.some((value) => /^\d+[.,]\d+$/.test(value)),
  );
  return named ? [perhaps(choose('metrics:area', named, 'but in no unit does it agree with the geometry'))] : [];
}
