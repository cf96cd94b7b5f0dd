/** How many digits of a code name its class at each level, from the root to the most specific. */
const LEVELS = [1, 2, 4, 6, 8, 10];

/** The class above an HCAT class, which follows from its digits: 3301010101 is in 3301010100, and that in 3301010000. */
export function hcatParent(code: string): string | undefined {
  return LEVELS.map((digits) => code.slice(0, digits).padEnd(10, '0')).findLast((other) => other !== code);
}

/** The code, and those of all classes above it. */
export function hcatChain(code: string): string[] {
  const parent = hcatParent(code);
  return parent === undefined ? [code] : [code, ...hcatChain(parent)];
}
