import { InputError } from '../../errors.js';
import { MAX_FEATURE_BYTES, MAX_VALUE_NESTING } from '../source.js';

/** The text of one JSON object, and the line on which it starts. */
export interface Piece {
  /**
   * An `item` is a member of a top-level array, or of the `features` of a top-level object. A `document` is a
   * top-level object, whose `features` are left empty.
   */
  role: 'item' | 'document';
  text: string;
  line: number;
}

const [QUOTE, BACKSLASH, NEWLINE, COMMA] = [34, 92, 10, 44];
const [OPEN_LIST, CLOSE_LIST, OPEN_OBJECT, CLOSE_OBJECT] = [91, 93, 123, 125];
const SPACE = 32;
const BEFORE_FEATURES = /"features"\s*:\s*$/i;

/**
 * Cuts a stream of JSON into pieces that `JSON.parse` can take one at a time. It follows only strings and
 * brackets, which is several times as fast as a streaming parser; parsing each piece checks the rest.
 */
export async function* scanJson(chunks: AsyncIterable<string>, path: string): AsyncGenerator<Piece[]> {
  const state: State = { path, depth: 0, line: 1, inString: false, escaped: false, itemDepth: -1, expectsItem: true };
  for await (const chunk of chunks) yield scanChunk(state, chunk);
  if (state.depth > 0) throw fault(state, 'the file ends in the middle of its JSON. It may be an incomplete download');
}

interface State {
  path: string;
  depth: number;
  line: number;
  inString: boolean;
  escaped: boolean;
  /** The depth at which items stand, or -1 outside a list of them. */
  itemDepth: number;
  expectsItem: boolean;
  document?: Piece | undefined;
  item?: Piece | undefined;
}

function scanChunk(state: State, chunk: string): Piece[] {
  const pieces: Piece[] = [];
  let from = 0;
  /** Adds the text up to `end` to the piece that is open. */
  const keep = (end: number): void => {
    const piece = state.item ?? (state.itemDepth < 0 ? state.document : undefined);
    if (piece) piece.text += chunk.slice(from, end);
    if (piece && piece.text.length > MAX_FEATURE_BYTES) {
      throw fault({ ...state, line: piece.line }, `one feature is larger than ${MAX_FEATURE_BYTES / 2 ** 20} MiB`);
    }
    from = end;
  };
  const close = (role: Piece['role'], end: number): void => {
    keep(end);
    pieces.push(state[role]!);
    state[role] = undefined;
  };

  for (let i = 0; i < chunk.length; i++) {
    const char = chunk.charCodeAt(i);
    if (char === NEWLINE) state.line++;
    if (state.inString) {
      if (state.escaped) state.escaped = false;
      else if (char === BACKSLASH) state.escaped = true;
      else if (char === QUOTE) state.inString = false;
    } else if (char <= SPACE) {
      // White space, or the record separator of a GeoJSON text sequence.
    } else if (state.depth === 0 || state.depth === state.itemDepth) {
      keep(i);
      between(state, char);
    } else if (char === QUOTE) {
      state.inString = true;
    } else if (char === OPEN_LIST || char === OPEN_OBJECT) {
      if (++state.depth > MAX_VALUE_NESTING) throw fault(state, `the JSON nests more than ${MAX_VALUE_NESTING} deep`);
      if (char === OPEN_LIST && state.depth === 2 && !state.item) {
        keep(i);
        if (!BEFORE_FEATURES.test(state.document!.text.slice(-200))) continue;
        keep(i + 1);
        state.itemDepth = 2;
        state.expectsItem = true;
      }
    } else if (char === CLOSE_LIST || char === CLOSE_OBJECT) {
      if (--state.depth === state.itemDepth) close('item', i + 1);
      else if (state.depth === 0) close('document', i + 1);
    }
  }
  keep(chunk.length);
  return pieces;
}

/** Handles a character that stands between documents or between items. */
function between(state: State, char: number): void {
  const inList = state.depth > 0;
  if (char === OPEN_OBJECT && (!inList || state.expectsItem)) {
    const role = inList ? 'item' : 'document';
    state[role] = { role, text: '', line: state.line };
    state.expectsItem = false;
    state.depth++;
  } else if (char === OPEN_LIST && !inList) {
    state.depth = state.itemDepth = 1;
    state.expectsItem = true;
  } else if (char === CLOSE_LIST && inList) {
    state.depth--;
    state.itemDepth = -1;
  } else if (char === COMMA) {
    state.expectsItem = true;
  } else {
    const expected = inList && !state.expectsItem ? 'a comma' : 'a feature';
    throw fault(state, `there is ${JSON.stringify(String.fromCharCode(char))} where ${expected} should be`);
  }
}

function fault({ path, line }: State, problem: string): InputError {
  return new InputError(`${path}, line ${line}: ${problem}.`);
}
