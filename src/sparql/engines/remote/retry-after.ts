import type { IncomingMessage } from 'node:http';
import { setTimeout as sleep } from 'node:timers/promises';
import { AnswerError } from './answer-error.js';

/** An endpoint that says to wait for no time at all is not asked in a tight loop. */
const LEAST_MS = 250;

/** When each endpoint that has answered 429 may be asked again. Wikidata bans a client that does not hold back. */
const notBefore = new Map<string, number>();

/** How long a 429 or 503 asks to wait, in milliseconds (RFC 9110, section 10.2.3). */
function pauseIn({ statusCode, headers }: IncomingMessage): number | undefined {
  if (statusCode !== 429 && statusCode !== 503) return undefined;
  const text = headers['retry-after']?.trim() ?? '';
  if (/^\d+(\.\d+)?$/.test(text)) return Math.max(LEAST_MS, Number(text) * 1000);
  // A date is by the other's clock, which may differ from ours. Its oldest form has no time zone, but is in GMT too.
  const pause = Date.parse(text.replace(/(?<= \d{4})$/, ' GMT')) - (Date.parse(headers.date ?? '') || Date.now());
  return Number.isNaN(pause) ? undefined : Math.max(LEAST_MS, pause);
}

/** Sends a request again for as long as the endpoint says when to, and that is before the deadline. */
export async function patiently(
  url: string,
  deadline: number,
  send: () => Promise<IncomingMessage>,
  signal?: AbortSignal,
): Promise<IncomingMessage> {
  const endpoint = url.replace(/\?.*/s, '');
  let [status, at] = [429, notBefore.get(endpoint) ?? 0];
  for (;;) {
    const pause = at - Date.now();
    if (pause > 0 && at >= deadline) {
      const wish = `asks to be left alone for ${Math.ceil(pause / 1000)} s (${status})`;
      throw new AnswerError(`${wish}, which is longer than there is time for. Try again after that`, status);
    }
    if (pause > 0) await sleep(pause, undefined, { signal });
    const response = await send();
    const asked = pauseIn(response);
    if (asked === undefined) return response;
    response.destroy();
    [status, at] = [response.statusCode!, Date.now() + asked];
    if (status === 429) notBefore.set(endpoint, at);
  }
}
