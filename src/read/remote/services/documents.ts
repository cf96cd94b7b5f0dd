// What a service says about itself.
import type { Properties } from '../../../fields/value.js';
import { contentOf, failureIn, jsonIn, readUpTo, requireOk } from '../answer.js';
import { retrying, serviceError } from '../failure.js';
import { send } from '../request.js';
import type { Session } from '../session.js';
import { type Element, exceptionIn, parseXml } from '../xml.js';

const MAX_DOCUMENT_BYTES = 64 * 2 ** 20;

async function getBytes(session: Session, url: URL, accept: string): Promise<Buffer> {
  const { message } = await send(session, { url, headers: { accept } });
  await requireOk(message);
  return readUpTo(contentOf(message), MAX_DOCUMENT_BYTES);
}

/** Undefined if the answer is not a JSON object. */
export function getJson(session: Session, url: URL, retries?: number): Promise<Properties | undefined> {
  const attempt = async (): Promise<Properties | undefined> => {
    const members = jsonIn(await getBytes(session, url, 'application/json'));
    const failure = members && failureIn(members);
    if (failure) throw failure;
    return members;
  };
  return retrying(session, attempt, retries);
}

export function getXml(
  session: Session,
  url: URL,
  retries?: number,
): Promise<{ root: Element | undefined; bytes: Buffer }> {
  const attempt = async (): Promise<{ root: Element | undefined; bytes: Buffer }> => {
    const bytes = await getBytes(session, url, 'application/xml, text/xml, */*;q=0.5');
    const root = parseXml(bytes);
    const exception = exceptionIn(root);
    if (exception !== undefined) throw serviceError(exception);
    return { root, bytes };
  };
  return retrying(session, attempt, retries);
}

export function textOf(value: unknown): string | undefined {
  return (typeof value === 'string' && value.trim()) || undefined;
}
