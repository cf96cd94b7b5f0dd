import { hash } from 'node:crypto';

/** 64 bits of a text's digest. Among ten million texts, two share them in one of 400,000 runs. */
export function fingerprint(text: string): bigint {
  return BigInt(`0x${hash('sha1', text).slice(0, 16)}`) || 1n;
}

/** A set of fingerprints in 11 to 22 bytes each. A `Set` takes several times that, and holds at most 2^24. */
export class Seen {
  #slots = new BigUint64Array(1024);
  #size = 0;

  has(print: bigint): boolean {
    return this.#slots[this.#slotOf(print)] === print;
  }

  add(print: bigint): void {
    const slot = this.#slotOf(print);
    if (this.#slots[slot] === print) return;
    this.#slots[slot] = print;
    if (++this.#size < this.#slots.length * 0.75) return;
    const old = this.#slots;
    this.#slots = new BigUint64Array(old.length * 2);
    for (const other of old) if (other !== 0n) this.#slots[this.#slotOf(other)] = other;
  }

  #slotOf(print: bigint): number {
    const mask = this.#slots.length - 1;
    let slot = Number(print >> 33n) & mask;
    while (this.#slots[slot] !== 0n && this.#slots[slot] !== print) slot = (slot + 1) & mask;
    return slot;
  }
}
