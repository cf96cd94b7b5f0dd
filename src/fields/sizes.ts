/** Square metres in the unit that suits them, to three digits. */
export function areaText(area: number): string {
  const [unit, size] = area < 1000 ? ['m²', 1] : area < 1e7 ? ['ha', 1e4] : ['km²', 1e6];
  return `${(area / size).toLocaleString('en', { maximumSignificantDigits: 3 })} ${unit}`;
}
