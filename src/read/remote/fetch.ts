// From a URL to a file in the cache: a download, or all the pages of a service.
import { writeFileSync } from 'node:fs';
import { InputError } from '../../errors.js';
import { readStart } from '../files.js';
import { scrubbed, shown } from './address.js';
import { type Cached, cacheEntry, copyIn, type Fetched, keep, recordOf, withDraft } from './cache.js';
import { download } from './download.js';
import { Failure, optional } from './failure.js';
import { looksLikeArcGis, offerOfArcGis } from './services/arcgis.js';
import { chooseLayer } from './services/choose.js';
import { gather } from './services/gather.js';
import { looksLikeOgcApi, offerOfOgcApi } from './services/ogc-api.js';
import type { Offer } from './services/service.js';
import { looksLikeWfs, offerOfWfs } from './services/wfs.js';
import type { Session } from './session.js';

const SERVICES: [(url: URL) => boolean, (session: Session) => Promise<Offer | undefined>][] = [
  [looksLikeWfs, offerOfWfs],
  [looksLikeArcGis, offerOfArcGis],
  [looksLikeOgcApi, offerOfOgcApi],
];

/** A web page, an OGC exception, capabilities or JSON with links, as a landing page or a bare endpoint gives. */
const MAY_BE_SERVICE =
  /<(!doctype html|html|(\w+:)?(\w*ExceptionReport|WFS_Capabilities))\b|"rel"\s*:\s*"([^"]*\/)?(data|conformance)"/i;
const HAS_FEATURES = /"features"\s*:|<(\w+:)?(kml|FeatureCollection)\b|^PK/;

/** `source` is the URL as it was typed, which names its place in the cache. */
export async function fetchUrl(source: string, session: Session, cache: string): Promise<Fetched> {
  const entries = {
    file: cacheEntry(cache, source),
    layer: cacheEntry(cache, `${source}\n${session.options.layer ?? ''}`),
  };
  let what = 'Cannot read the service';
  try {
    const offer = await offerByAddress(session);
    if (offer) return await fetchLayer(session, offer, entries);
    what = 'Cannot download';
    const found = await withDraft(entries.file, (draft) => fetchFile(session, entries.file, draft));
    what = 'Cannot read the service';
    return 'path' in found ? found : await fetchLayer(session, found, entries);
  } catch (error) {
    if (error instanceof InputError) error.message = scrubbed(error.message, session.url);
    if (!(error instanceof Failure)) throw error;
    const copy = !session.reached && (copyIn(entries.layer) ?? copyIn(entries.file));
    if (!copy) throw new InputError(`${what} ${shown(session.url)}: ${error.message}.`, { cause: error });
    session.note(`the server cannot be reached (${error.message}), so the copy in the cache is used`);
    return copy;
  }
}

/** A file may have a path like a service's, so a server that turns the question down is asked for the URL as it stands. */
async function offerByAddress(session: Session): Promise<Offer | undefined> {
  const [, offerOf] = SERVICES.find(([looksLike]) => looksLike(session.url)) ?? [];
  try {
    return await offerOf?.(session);
  } catch (error) {
    if (error instanceof Failure && error.facts.kind === 'refused' && !error.facts.fromService) return undefined;
    throw error;
  }
}

async function fetchFile(session: Session, entry: string, draft: string): Promise<Fetched | Offer> {
  const known = copyIn(entry);
  let fresh: Cached | undefined;
  try {
    fresh = await download(session, draft, known);
  } catch (error) {
    const offer = error instanceof Failure && [400, 406, 500].includes(error.facts.status!) && (await probe(session));
    if (offer) return offer;
    throw error;
  }
  const start = (await readStart(fresh ? draft : known!.path)).toString('latin1');
  const offer = (start === '' || (MAY_BE_SERVICE.test(start) && !HAS_FEATURES.test(start))) && (await probe(session));
  return offer || (fresh ? keep(entry, draft, fresh) : known!);
}

async function probe(session: Session): Promise<Offer | undefined> {
  return (await optional(offerOfOgcApi(session))) ?? optional(offerOfWfs(session));
}

async function fetchLayer(session: Session, offer: Offer, entries: { file: string; layer: string }): Promise<Fetched> {
  const label = shown(session.url);
  const { layer: wanted } = session.options;
  const layer = await chooseLayer(offer, label, wanted).open();
  return withDraft(entries.layer, async (draft) => {
    const { features, notes, shortfall } = await gather(session, layer, draft);
    if (features === 0)
      throw new InputError(`${label} holds no features${session.url.search ? ', or none that pass its filter' : ''}.`);
    for (const note of notes) session.note(note);
    if (shortfall)
      session.note(`this is only a part of the service's features: ${scrubbed(shortfall.message, session.url)}`);
    const about = JSON.parse(scrubbed(JSON.stringify(layer.about), session.url));
    const cached = { name: `${layer.name}.${layer.format.extension}`, layer: layer.name, about };
    // A part lies where it is never taken for the whole.
    const kept = keep(shortfall ? `${entries.layer}-part` : entries.layer, draft, cached);
    if (layer.schema) writeFileSync(kept.path.replace(/gml$/, 'xsd'), layer.schema);
    return { ...kept, first: recordOf(entries.file)?.first };
  });
}
