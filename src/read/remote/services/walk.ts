// Paging by links or offsets, and the judgement whether the pages were all.
import { Failure } from '../failure.js';
import { amount } from './gather.js';
import { type Gathering, type Page, Shortfall } from './service.js';

export interface Route {
  /** Fetches the first page. */
  first(): Promise<Page>;
  /** The request for the features from that offset on. */
  at(offset: number): URL;
  /** The request for a page's next link, if links are to be followed and this one can be. */
  follow?: ((page: Page) => URL | undefined) | undefined;
  /** Asks for the total, if the first page has none. */
  count?: (() => Promise<number | undefined>) | undefined;
  /** Whether the kind of service promises that such a page is the last, if it does not say that more follow. */
  ends(page: Page): boolean;
}

/** A filter may leave a page empty though others follow, but some servers link to a next page for ever. */
const MAX_EMPTY_PAGES = 5;
/** So many pages in a row with the same shapes are one page, whose ids or times the server makes up each time. */
const ALIKE_PAGES = 3;

export async function walk({ take, expect, note }: Gathering, route: Route): Promise<void> {
  let page = await route.first();
  const firstSize = page.features;
  // Some servers give each page's own size as its total, and others cap their count as they cap a page.
  const stated = page.more && page.matched === firstSize ? undefined : page.matched;
  const total = stated ?? (await route.count?.());
  let [offset, got, empty, linked, proven] = [firstSize, page.fresh, 0, false, false];
  let alike = 1;
  expect(total);
  while (page.features > 0 || (page.next && got !== total && empty++ < MAX_EMPTY_PAGES)) {
    linked ||= Boolean(page.more);
    const counted = got === total && (!page.more || (stated !== undefined && offset > firstSize));
    const ended = got >= (total ?? 0) && !page.more && (linked || route.ends(page));
    // Even then one more request is made, since a total or the lack of a link may be wrong.
    const sure = counted || ended;
    const url = route.follow?.(page) ?? route.at(offset);
    const next = await take(url, sure ? 1 : undefined).catch((error) =>
      sure && error instanceof Failure ? undefined : Promise.reject(error),
    );
    if (!next || (sure && next.fresh === 0)) break;
    const usual = [undefined, stated, next.features, (stated ?? 0) - offset];
    if (stated !== undefined && stated !== firstSize && !usual.includes(next.matched))
      throw changed(stated, next.matched!);
    alike = next.features > 0 && next.shapes === page.shapes ? alike + 1 : 1;
    if ((next.fresh === 0 && next.features > 0) || alike === ALIKE_PAGES)
      throw new Shortfall(
        `after ${amount(got, got === total ? 0 : total)} it gives the same ones again, so it seems not to page`,
      );
    [page, offset, got, proven] = [next, offset + next.features, got + next.fresh, next.features === 0];
    if (next.features > 0) empty = 0;
  }
  if (stated === undefined && total !== undefined && offset > firstSize) {
    const now = await route.count?.();
    if (now !== undefined && now !== total) throw changed(total, now);
  }
  if (got < (total ?? 0) || (offset > got && got !== total)) throw shortfall(got, total, offset - got);
  if (total === undefined || got > total) {
    const how = proven ? 'until it gave no more' : 'to the page that it gives as the last';
    note(
      `the service ${total === undefined ? 'gives no total' : `counts only ${amount(total, 0)}`}, so it was read ${how}`,
    );
  }
}

export function changed(before: number, after: number): Shortfall {
  const [from, to] = [before, after].map((count) => count.toLocaleString('en'));
  return new Shortfall(
    `its total changed from ${from} to ${to} features while it was read. Try again when it is not being edited`,
  );
}

export function shortfall(got: number, total: number | undefined, repeats = 0): Shortfall {
  const missing = total !== undefined && total > got ? `, so ${(total - got).toLocaleString('en')} are missing` : '';
  const order = repeats > 0 ? `. Its pages repeat ${amount(repeats, 0)}, so their order is not stable` : '';
  return new Shortfall(`it gave ${amount(got, missing ? total : 0)}${missing}${order}`);
}
