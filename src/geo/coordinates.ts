const ANGLE = String.raw`([NSEW])?\s*([+-]?\d{1,3}(?:[.,]\d+)?)(?:\s*°\s*(?:(\d\d?(?:[.,]\d+)?)\s*['′]\s*(?:(\d\d?(?:[.,]\d+)?)\s*(?:"|″|''))?)?)?\s*([NSEW])??`;
const PAIR = new RegExp(String.raw`^\(?${ANGLE}(?:\s*;\s*|,\s+|\s+|,(?=[^,]*$))${ANGLE}\)?$`, 'i');

/**
 * The places, as longitude and latitude, that typed coordinates may mean. Without N, S, E or W the order is open, and
 * latitude first comes first.
 */
export function readCoordinates(text: string): [number, number][] {
  const match = text.length < 100 && PAIR.exec(text.trim().replace(/\s+/g, ' '));
  if (!match) return [];
  const [first, second] = [match.slice(1, 6), match.slice(6)].map(([before, degrees, minutes, seconds, after]) => {
    const [d = 0, m = 0, s = 0] = [degrees, minutes, seconds].map((part) => Number(part?.replace(',', '.') ?? 0));
    const letter = (before ?? after ?? '').toUpperCase();
    const negative = degrees!.startsWith('-') || /[SW]/.test(letter);
    return { letter, value: (Math.abs(d) + m / 60 + s / 3600) * (negative ? -1 : 1) };
  });
  return [
    [second!, first!],
    [first!, second!],
  ]
    .filter(([x, y]) => !/[NS]/.test(x!.letter) && !/[EW]/.test(y!.letter))
    .map(([x, y]): [number, number] => [x!.value, y!.value])
    .filter(([x, y]) => Math.abs(x) <= 180 && Math.abs(y) <= 90);
}
