import { printable } from '../../../fields/value.js';

/** Another server gave no whole answer. The message goes on from that server's name: "answers 500". */
export class AnswerError extends Error {
  override name = 'AnswerError';
  /** The HTTP status, if that is what told of the failure. */
  readonly status: number | undefined;

  constructor(problem: string, status?: number) {
    super(problem);
    this.status = status;
  }
}

/** The server gives only so many rows, so a narrower question may still be answered. */
export class CapError extends AnswerError {
  constructor(rows: number) {
    super(
      `gives at most ${rows} rows, and the answer reaches that. Narrow the query, or have its ResultSetMaxRows raised`,
    );
  }
}

/** Where servers put the reason, in the body of an error or after the rows that they had sent. */
const REASONS = [
  // QLever
  /The error message was:\s*(.+)/,
  /"exception":\s*"((?:[^"\\]|\\.)+)/,
  // Fuseki
  /^## +(Query cancelled[^#]*)/m,
  // Virtuoso's graph store
  /<xmp>([^<\n]+)/,
  // Blazegraph repeats the query, and then gives a stack trace.
  /^((?:\w+\.)+\w*(?:Exception|Error)\b.*)/m,
];

function shortened(line: string): string {
  return printable(line.trim().slice(0, 300)).replace(/\.$/, '');
}

/** The server's own words for what went wrong, after a colon, or else nothing. */
export function reasonIn(text: string, otherwise = ''): string {
  const reason = shortened(REASONS.map((pattern) => pattern.exec(text)?.[1]).find(Boolean) ?? otherwise);
  return reason && `: ${reason}`;
}
