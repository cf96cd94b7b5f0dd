export interface Portion {
  body: Uint8Array;
  more: boolean;
}

const PORTION_BYTES = 2 ** 18;
const PATIENCE_MS = 500;

/**
 * Makes the function that gives the next portion of a stream: what arrives until it is large, or has waited a while.
 * So a short result comes whole, and a failure in it can still be told by the status.
 */
export function portions(chunks: AsyncIterable<Uint8Array>): () => Promise<Portion> {
  const iterator = chunks[Symbol.asyncIterator]();
  let pending: Promise<IteratorResult<Uint8Array>> | undefined;
  return async () => {
    const parts: Uint8Array[] = [];
    let timer: NodeJS.Timeout | undefined;
    let waited = new Promise<undefined>(() => {});
    try {
      for (let bytes = 0; bytes < PORTION_BYTES; ) {
        pending ??= iterator.next();
        const next = await Promise.race([pending, waited]);
        if (!next) break;
        pending = undefined;
        if (next.done) return { body: Buffer.concat(parts), more: false };
        bytes += next.value.length;
        if (parts.push(next.value) === 1) {
          waited = new Promise((resolve) => {
            timer = setTimeout(() => resolve(undefined), PATIENCE_MS);
          });
        }
      }
      return { body: Buffer.concat(parts), more: true };
    } finally {
      clearTimeout(timer);
    }
  };
}
