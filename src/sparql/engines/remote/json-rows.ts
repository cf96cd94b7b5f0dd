// Cuts the rows out of SPARQL's JSON results as they arrive. It only counts brackets: each byte still goes through
// JSON.parse, either in a run of rows or in the frame that is left around them.

export interface Frame {
  head?: { vars?: unknown };
  boolean?: unknown;
  results?: { bindings?: unknown };
  /** The rest is not in the standard. */
  meta?: { 'result-size-total'?: unknown };
  error?: unknown;
  exception?: unknown;
}

export interface RowCutter {
  /** Gives the rows that the chunk completes. It throws if they are no JSON. */
  write(chunk: Uint8Array): unknown[];
  /** The frame up to the first row, once that has come. */
  opening(): Frame | undefined;
  /** The frame of the whole document. It throws if that has not ended, or something follows it. */
  end(): Frame;
}

const [QUOTE, BACKSLASH, OPEN_ARRAY, CLOSE_ARRAY, OPEN_OBJECT, CLOSE_OBJECT] = Buffer.from('"\\[]{}');
/** The rows stand in the document, in `results`, in `bindings`. */
const ROWS_DEPTH = 3;

function frameOf(text: string): Frame {
  return Object(JSON.parse(text.replace(/^\uFEFF/, '')));
}

/** The frame, if the text ends with the bracket that opens the rows. */
function openingIn(text: string): Frame | undefined {
  const frame = /"bindings"\s*:\s*\[$/.test(text) ? frameOf(`${text}]}}`) : undefined;
  return Array.isArray(frame?.results?.bindings) ? frame : undefined;
}

export function rowCutter(): RowCutter {
  let [depth, inString, escaped, inRows, hadRows] = [0, false, false, false, false];
  let opening: Frame | undefined;
  let frame = '';
  let pending: Uint8Array[] = [];

  function write(chunk: Uint8Array): unknown[] {
    let [from, rowsEnd] = [0, 0];
    const take = (to: number): string => {
      const text = String(Buffer.concat([...pending, chunk.subarray(from, to)]));
      [pending, from] = [[], to];
      return text;
    };
    // A later run starts with its comma, so it is parsed after a row that stands in for the earlier ones.
    const takeRows = (to: number): unknown[] => {
      const rows: unknown[] = hadRows ? JSON.parse(`[{}${take(to)}]`).slice(1) : JSON.parse(`[${take(to)}]`);
      hadRows = true;
      return rows;
    };
    let rows: unknown[] = [];
    for (let at = 0; at < chunk.length; at++) {
      const byte = chunk[at];
      if (escaped) escaped = false;
      else if (byte === QUOTE) inString = !inString;
      else if (inString) escaped = byte === BACKSLASH;
      else if (byte === OPEN_ARRAY || byte === OPEN_OBJECT) {
        if (++depth !== ROWS_DEPTH || opening) continue;
        frame += take(at + 1);
        opening = openingIn(frame);
        inRows = opening !== undefined;
      } else if (byte === CLOSE_ARRAY || byte === CLOSE_OBJECT) {
        if (--depth === ROWS_DEPTH) rowsEnd = at + 1;
        else if (inRows && depth < ROWS_DEPTH) [rows, inRows] = [takeRows(at), false];
      }
    }
    if (inRows && rowsEnd > from) rows = takeRows(rowsEnd);
    pending.push(chunk.subarray(from));
    return rows;
  }

  return { write, opening: () => opening, end: () => frameOf(frame + Buffer.concat(pending)) };
}
