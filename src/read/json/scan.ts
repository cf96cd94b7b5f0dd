import { InputError, messageOf } from '../../errors.js';
import { type Properties, parseJson } from '../../fields/value.js';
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
  /** Which of the file's lists an item is in, counted from 0. */
  list: number;
}

/** Which lists are cut into items. */
export interface Lists {
  /** By the depth of a list, what stands before it. */
  before: Record<number, RegExp>;
  /** Items may be lists too, and the document keeps each list's number in place of its items. */
  numbered?: boolean;
}

const FEATURES: Lists = { before: { 2: /"features"\s*:\s*$/i } };

const [QUOTE, BACKSLASH, NEWLINE, COMMA] = [34, 92, 10, 44];
const [OPEN_LIST, CLOSE_LIST, OPEN_OBJECT, CLOSE_OBJECT] = [91, 93, 123, 125];
const [SPACE, HASH, SLASH] = [32, 35, 47];

/**
 * Cuts a stream of JSON into pieces that `JSON.parse` can take one at a time. It follows only strings and
 * brackets, which is several times as fast as a streaming parser; parsing each piece checks the rest.
 */
export async function* scanJson(
  chunks: AsyncIterable<string>,
  path: string,
  lists = FEATURES,
): AsyncGenerator<Piece[]> {
  const state: State = {
    path,
    lists,
    list: -1,
    depth: 0,
    line: 1,
    inString: false,
    escaped: false,
    itemDepth: -1,
    expectsItem: true,
  };
  for await (const chunk of chunks) yield scanChunk(state, chunk);
  if (state.depth > 0) throw fault(state, 'the file ends in the middle of its JSON. It may be an incomplete download');
}

interface State {
  path: string;
  lists: Lists;
  list: number;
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
      if (char === OPEN_LIST && !state.item && state.lists.before[state.depth]) {
        keep(i);
        if (!state.lists.before[state.depth]!.test(state.document!.text.slice(-200))) continue;
        keep(i + 1);
        state.list++;
        if (state.lists.numbered) state.document!.text += state.list;
        state.itemDepth = state.depth;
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
  const opens = char === OPEN_OBJECT || (char === OPEN_LIST && inList && state.lists.numbered);
  if (opens && (!inList || state.expectsItem)) {
    const role = inList ? 'item' : 'document';
    state[role] = { role, text: '', line: state.line, list: state.list };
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
  } else if (!inList || char === SLASH) {
    const what =
      char === SLASH || char === HASH
        ? 'a comment, which JSON does not have'
        : JSON.stringify(String.fromCharCode(char));
    throw new InputError(`${state.path}, line ${state.line} is not JSON: it has ${what}. Remove that.`);
  } else {
    const expected = state.expectsItem ? 'a feature' : 'a comma';
    throw fault(state, `there is ${JSON.stringify(String.fromCharCode(char))} where ${expected} should be`);
  }
}

function fault({ path, line }: State, problem: string): InputError {
  return new InputError(`${path}, line ${line}: ${problem}.`);
}

export function parsePiece({ text, line }: Piece, path: string): Properties {
  try {
    return parseJson(text) as Properties;
  } catch (cause) {
    const position = Number(/position (\d+)/.exec(messageOf(cause))?.[1] ?? 0);
    const at = line + text.slice(0, position).split('\n').length - 1;
    const why = messageOf(cause)
      .replace(/ in JSON at position.*|\s+/gs, ' ')
      .trim();
    throw new InputError(`${path}, line ${at}: this is not valid JSON (${why}).`, { cause });
  }
}
