const WHOLE = new Intl.NumberFormat('en', { maximumFractionDigits: 0 });
const TWO_DECIMALS = new Intl.NumberFormat('en', { maximumFractionDigits: 2 });
const DAY = new Intl.DateTimeFormat('en-GB', { dateStyle: 'medium', timeZone: 'UTC' });

export function count(number: number): string {
  return WHOLE.format(number);
}

export function counted(number: number, noun: string): string {
  return `${count(number)} ${noun}${number === 1 ? '' : 's'}`;
}

export function hectares(squareMetres: number): string {
  if (squareMetres < 100) return `${count(squareMetres)}\u00a0m²`;
  return `${(squareMetres < 1e6 ? TWO_DECIMALS : WHOLE).format(squareMetres / 10_000)}\u00a0ha`;
}

export function metres(length: number): string {
  return length < 10_000 ? `${count(length)}\u00a0m` : `${TWO_DECIMALS.format(length / 1000)}\u00a0km`;
}

/** An xsd:date or xsd:dateTime in words. Its time is shown as written, unless that is midnight. */
export function day(written: string): string {
  const date = Date.parse(written.slice(0, 10));
  if (Number.isNaN(date)) return written;
  const [, time = '00:00', zone = ''] = /T(\d\d:\d\d)[\d:.]*(.*)/.exec(written) ?? [];
  return DAY.format(date) + (time === '00:00' ? '' : `, ${time} ${zone.replace('Z', 'UTC')}`.trimEnd());
}

export function position(longitude: number, latitude: number): string {
  const angle = (degrees: number, sides: string): string =>
    `${Math.abs(degrees).toFixed(5)}°\u00a0${sides[degrees < 0 ? 1 : 0]}`;
  return `${angle(latitude, 'NS')}, ${angle(longitude, 'EW')}`;
}

/** HCAT writes its names as "winter_barley". */
export function asWords(name: string): string {
  return /^[a-z][a-z\d_]*$/.test(name) ? name[0]!.toUpperCase() + name.slice(1).replaceAll('_', ' ') : name;
}

export function percent(share: number): string {
  return share > 0 && share < 0.005 ? '<1%' : `${Math.round(share * 100)}%`;
}

/** A value of any size, with all its whole digits and at least so many in all. */
export function measured(value: number, digits = 3): string {
  const size = Math.abs(value);
  if (size >= 1e15 || (size > 0 && size < 1e-4)) return String(Number(value.toPrecision(digits)).toExponential());
  return size >= 10 ** digits
    ? count(value)
    : String(Number(value.toPrecision(digits)).toLocaleString('en', { maximumFractionDigits: 12 }));
}

/** How many digits `measured` needs to show how these values differ. */
export function digitsFor(values: number[]): number {
  const [least, most] = [
    values.reduce((a, b) => Math.min(a, b), Infinity),
    values.reduce((a, b) => Math.max(a, b), -Infinity),
  ];
  const shared = most > least ? Math.floor(Math.log10(Math.max(-least, most) / (most - least))) : 0;
  return Math.min(12, Math.max(3, shared + 2));
}
