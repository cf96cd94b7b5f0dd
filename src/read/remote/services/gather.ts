import { createHash } from 'node:crypto';
import { closeSync, ftruncateSync, openSync, writeSync } from 'node:fs';
import { fingerprint, Seen } from '../../seen.js';
import { requireOk } from '../answer.js';
import { Failure, retrying } from '../failure.js';
import { send } from '../request.js';
import type { Session } from '../session.js';
import { type Page, type PageFormat, type ServiceLayer, Shortfall, type Way } from './service.js';

export interface Gathered {
  features: number;
  notes: string[];
  /** Why they are not all. */
  shortfall?: Failure | undefined;
}

/** Writes all of a layer's features to one file, by the first of its ways that gets them. Only `partial` lets it give fewer. */
export async function gather(session: Session, { ways, format }: ServiceLayer, path: string): Promise<Gathered> {
  const tried: Gathered[] = [];
  for (const way of ways) {
    const gathered = await gatherBy(way, session, format, path);
    if (!gathered.shortfall) return gathered;
    tried.push(gathered);
  }
  const best = tried.reduce((a, b) => (b.features > a.features ? b : a));
  if (session.options.partial && best.features > 0) return gatherBy(ways[tried.indexOf(best)]!, session, format, path);
  if (best.features > 0) best.shortfall!.message += '. --partial publishes what it gives, and retires any other fields';
  throw best.shortfall;
}

async function gatherBy(way: Way, session: Session, format: PageFormat, path: string): Promise<Gathered> {
  const [file, seen] = [openSync(path, 'w'), new Seen()];
  const gathered: Gathered = { features: 0, notes: [] };
  let [size, total, end] = [0, 0, ''];
  const write = (text: string, at: number): number => {
    const bytes = Buffer.from(text);
    for (let done = 0; done < bytes.length; ) done += writeSync(file, bytes, done, bytes.length - done, at + done);
    return at + bytes.length;
  };
  /** A page counts only once it has ended. The next attempt writes over one that has not. */
  const attempt = async (url: URL): Promise<Page> => {
    const { message } = await send(session, { url, headers: { accept: format.accept } });
    await requireOk(message);
    const prints: bigint[] = [];
    const shapes = createHash('sha1');
    let [at, features] = [size, 0];
    const envelope = await format.read(message, (some, before = '') => {
      let text = '';
      for (const feature of some) {
        shapes.update(feature.shape);
        const print = fingerprint(feature.identity);
        if (seen.has(print)) continue;
        text +=
          (gathered.features + prints.push(print) === 1 ? format.start + before : format.separator) + feature.text;
      }
      features += some.length;
      at = write(text, at);
      session.progress(gathered.features + prints.length, total, 'features');
    });
    for (const print of prints) seen.add(print);
    if (gathered.features === 0) end = envelope.end;
    gathered.features += prints.length;
    size = at;
    return { ...envelope, url, features, fresh: prints.length, shapes: shapes.digest('hex') };
  };
  try {
    await way({
      take: (url, retries) => retrying(session, () => attempt(url), retries),
      expect(count) {
        total = count ?? 0;
      },
      note: (message) => void gathered.notes.push(message),
    }).catch((error: unknown) => {
      if (!(error instanceof Failure)) throw error;
      if (!(error instanceof Shortfall) && gathered.features > 0)
        error.message = `after ${amount(gathered.features, total)}, ${error.message}`;
      // Another way helps only if the server objects to this one.
      if (error.facts.kind !== 'refused') throw error;
      gathered.shortfall = error;
    });
    ftruncateSync(file, write(end, size));
    return gathered;
  } finally {
    closeSync(file);
  }
}

export function amount(features: number, total: number | undefined): string {
  return `${features.toLocaleString('en')}${total ? ` of ${total.toLocaleString('en')}` : ''} features`;
}
