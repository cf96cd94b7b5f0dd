import { namespace, PREFIXES } from './namespaces.js';
import { externalIri, type Iri } from './terms.js';

const unit = namespace(PREFIXES.unit);

/** QUDT's name for each unit, and how people and CF's files write it. A quotient stands here with a slash. */
const SPELLINGS: Record<string, string> = {
  UNITLESS: '1, -, unitless, dimensionless',
  PERCENT: '%, percent, per cent',
  PH: 'pH',
  PPM: 'ppm',
  DeciB: 'dB',
  DEG: '°, deg, degree, degrees',
  RAD: 'rad, radian, radians',
  DEG_C: '°C, ℃, degC, deg C, deg_C, degree_Celsius, degrees_Celsius, degrees Celsius, degree_C, degrees_C, Celsius',
  DEG_F: '°F, degF, Fahrenheit',
  K: 'K, kelvin',
  MilliM: 'mm, millimetre, millimetres, millimeter, millimeters',
  CentiM: 'cm, centimetre, centimetres, centimeter, centimeters',
  M: 'm, metre, metres, meter, meters',
  KiloM: 'km',
  IN: 'inch, inches',
  FT: 'ft, foot, feet',
  M2: 'm2',
  HA: 'ha, hectare, hectares',
  M3: 'm3',
  L: 'l, L, litre, litres, liter, liters',
  GM: 'g',
  KiloGM: 'kg',
  TONNE: 't, tonne, tonnes',
  HR: 'h, hour, hours',
  DAY: 'd, day, days',
  PA: 'Pa',
  HectoPA: 'hPa',
  KiloPA: 'kPa',
  'MilliM-PER-HR': 'mm/h, mm/hour, mm/hr',
  'MilliM-PER-DAY': 'mm/d, mm/day',
  'MilliM-PER-YR': 'mm/a, mm/yr, mm/year',
  'M-PER-SEC': 'm/s',
  'TONNE-PER-HA': 't/ha, tonne/ha, tonnes/ha',
  'MegaGM-PER-HA': 'Mg/ha',
  'KiloGM-PER-HA': 'kg/ha',
  'GM-PER-HA': 'g/ha',
  'M3-PER-HA': 'm3/ha',
  'LB-PER-AC': 'lb/ac, lb/acre',
  'KiloGM-PER-M2': 'kg/m2',
  'GM-PER-M2': 'g/m2',
  'KiloGM-PER-M3': 'kg/m3',
  'GM-PER-CentiM3': 'g/cm3',
  'KiloGM-PER-KiloGM': 'kg/kg',
  'GM-PER-KiloGM': 'g/kg',
  'MilliGM-PER-KiloGM': 'mg/kg',
  'MilliGM-PER-L': 'mg/l, mg/L',
  'CentiMOL-PER-KiloGM': 'cmol/kg',
  'M2-PER-M2': 'm2/m2',
  'M3-PER-M3': 'm3/m3',
  'CentiM3-PER-CentiM3': 'cm3/cm3',
  'DeciS-PER-M': 'dS/m',
  'MilliS-PER-M': 'mS/m',
  'W-PER-M2': 'W/m2',
  'J-PER-M2': 'J/m2',
  'MegaJ-PER-M2': 'MJ/m2',
};

const NAMES = new Map(
  Object.entries(SPELLINGS).flatMap(([name, list]) => [name, ...list.split(', ')].map((spelling) => [spelling, name])),
);

export const UNITS: Iri[] = Object.keys(SPELLINGS).map(unit);

/** "kg m**-2", "kg·m⁻²" and "kg per m^2" are all "kg/m2". */
function plain(written: string): string {
  return written
    .normalize('NFKC')
    .trim()
    .replace(/\^|\*\*/g, '')
    .replace(/[ .·*]+(\p{L}+)[-−](\d)$/u, (_, base, power) => `/${base}${power === '1' ? '' : power}`)
    .replace(/\s*\/\s*| per (?!cent)/, '/');
}

/** QUDT's unit, if one surely fits. Case counts in a symbol, since mg/ha is not Mg/ha. An IRI stands for itself. */
export function unitIri(written: string | undefined): Iri | undefined {
  if (written === undefined) return undefined;
  const text = plain(written).replace(/^unit:/, '');
  const isWord = /^\p{L}[\p{L}_ ]{3,}$/u.test(text);
  const name =
    NAMES.get(text) ?? (isWord ? [...NAMES].find(([key]) => key.toLowerCase() === text.toLowerCase())?.[1] : undefined);
  return name ? unit(name) : externalIri(written);
}
