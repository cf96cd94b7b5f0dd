// TIFF 6.0, section 13. An entry of the table is a place in the output, which is several times as fast as a chain of prefixes.

const [CLEAR, END, FIRST_ENTRY, ENTRIES] = [256, 257, 258, 4096];
/** A full table stands for less than 8 MiB. */
const [FLUSH_BYTES, MAX_BYTES] = [2 ** 20, 10 * 2 ** 20];

// They hold nothing that is needed after a yield, so all streams share them.
const starts = new Int32Array(ENTRIES);
const lengths = new Int32Array(ENTRIES);
const output = new Uint8Array(MAX_BYTES + ENTRIES);

interface State {
  /** The next byte of the input. */
  at: number;
  written: number;
  /** Bits that are read and not yet used, and their number. */
  held: number;
  heldBits: number;
  next: number;
  /** The length of the last code's text. 0 after a CLEAR. */
  last: number;
}

export function* unpackLzw(inputs: Iterable<Uint8Array>): Generator<Uint8Array> {
  const state: State = { at: 0, written: 0, held: 0, heldBits: 0, next: FIRST_ENTRY, last: 0 };
  let stop: number | undefined;
  for (const input of inputs) {
    state.at = 0;
    for (stop = decode(input, state); stop === CLEAR; stop = decode(input, state)) {
      yield output.slice(0, state.written);
      state.written = 0;
    }
    if (stop === END) break;
  }
  yield output.slice(0, state.written);
}

/** Goes on until the input is used up, or up to the code that it returns. */
function decode(input: Uint8Array, state: State): number | undefined {
  let { at, written, held, heldBits, next, last } = state;
  let stop: number | undefined;
  for (;;) {
    const width = next < 511 ? 9 : next < 1023 ? 10 : next < 2047 ? 11 : 12;
    for (; heldBits < width && at < input.length; heldBits += 8) held = ((held << 8) | input[at++]!) & 0xffffff;
    if (heldBits < width) break;
    heldBits -= width;
    const code = (held >> heldBits) & ((1 << width) - 1);
    if (code === CLEAR || code === END) {
      next = FIRST_ENTRY;
      last = 0;
      if (code === CLEAR && written < FLUSH_BYTES) continue;
      stop = code;
      break;
    }
    if (last > 0 && next < ENTRIES) {
      starts[next] = written - last;
      lengths[next++] = last + 1;
    }
    if (code >= next || written > MAX_BYTES) throw new Error('it is not valid LZW');
    if (code < CLEAR) {
      output[written++] = code;
      last = 1;
    } else {
      last = lengths[code]!;
      for (let from = starts[code]!, end = written + last; written < end; ) output[written++] = output[from++]!;
    }
  }
  Object.assign(state, { at, written, held, heldBits, next, last });
  return stop;
}
