import { readAbout } from '../../../fields/metadata.js';
import type { Properties } from '../../../fields/value.js';
import { countOf, linksOf } from '../../json/paging.js';
import { parameter, withoutParameters, withParameters } from '../address.js';
import { Failure } from '../failure.js';
import { geoJsonPages, picked } from './json-pages.js';
import { followLink } from './links.js';
import { PAGE_SIZE, type Page, type ServiceLayer, Shortfall, type Take, type Way } from './service.js';
import { walk } from './walk.js';

/** The items of a collection of OGC API Features: by its links, by offsets, or in one page. */
export function itemsLayer(items: URL, name: string, collection: Properties): ServiceLayer {
  const about = readAbout({
    ...picked(collection, ['title', 'description', 'license', 'attribution', 'providers']),
    links: linksOf(collection, 'license'),
  });
  // In another CRS the order of the axes would be in doubt, and the fields are published in the default one.
  const base = withoutParameters(items, ['crs']);
  let [request, total]: [URL | undefined, number | undefined] = [undefined, undefined];

  /** Finds a request that the server takes: older ones refuse a limit above their own. */
  async function firstPage(take: Take): Promise<Page> {
    const forms = [{ limit: PAGE_SIZE }, { limit: PAGE_SIZE, f: 'json' }, { limit: 100 }, {}, { f: 'json' }];
    let refusal: unknown;
    for (const url of request ? [request] : forms.map((form) => withParameters(base, form))) {
      try {
        const page = await take(url);
        [request, total] = [url, page.matched];
        return page;
      } catch (error) {
        if (
          !(error instanceof Failure) ||
          ![undefined, 400, 406, 413, 422].includes(error.facts.status) ||
          error.facts.kind !== 'refused'
        )
          throw error;
        refusal ??= error;
      }
    }
    throw refusal;
  }
  const at = (offset: number): URL => withParameters(request!, { offset });
  const ends = ({ features }: Page): boolean => features !== countOf(parameter(request!, 'limit'));
  const paged =
    (follow?: typeof followLink): Way =>
    (gathering) =>
      walk(gathering, { first: () => firstPage(gathering.take), at, follow, ends });
  const atOnce: Way = (gathering) => {
    if (!request || !total) return Promise.reject(new Shortfall('it gives no total'));
    return walk(gathering, { first: () => gathering.take(withParameters(request!, { limit: total })), at, ends });
  };
  return { name, about, format: geoJsonPages(), ways: [paged(followLink), paged(), atOnce] };
}
