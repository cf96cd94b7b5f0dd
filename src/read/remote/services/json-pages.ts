import type { IncomingMessage } from 'node:http';
import { InputError } from '../../../errors.js';
import { type Properties, parseJson, stringifyJson } from '../../../fields/value.js';
import { nextLink, pagingOf } from '../../json/paging.js';
import { parsePiece, scanJson } from '../../json/scan.js';
import { collectionMembers } from '../../json/survey.js';
import { contentOf, failureIn } from '../answer.js';
import { Failure } from '../failure.js';
import { type Feature, PASSING_ID, type PageFormat } from './service.js';

const LABEL = 'its answer';
const GEOJSON_MEMBERS = ['crs', 'schemas', 'schemas:custom', 'fiboa', 'fiboa_version', 'fiboa_extensions'];
const PASSING_MEMBER = new RegExp(`"id":"[^"\\\\]*${PASSING_ID.source}",`);

export function geoJsonPages(): PageFormat {
  const accept = 'application/geo+json, application/json;q=0.9';
  return jsonPages('geojson', accept, { type: 'FeatureCollection' }, (page) => picked(page, GEOJSON_MEMBERS));
}

/**
 * Pages of GeoJSON or Esri JSON, joined as one collection with a feature on each line. `membersOf` picks what it keeps
 * of the first page's members, which must leave out all that differs from one request to the next.
 */
export function jsonPages(
  extension: string,
  accept: string,
  start: Properties,
  membersOf: (page: Properties) => object,
): PageFormat {
  return {
    extension,
    accept,
    start: `${stringifyJson(start).slice(0, -1)},"features":[\n`,
    separator: ',\n',
    async read(message, add) {
      let [members, other]: (Properties | undefined)[] = [];
      try {
        for await (const pieces of scanJson(textOf(message), LABEL)) {
          const texts = pieces
            .filter(({ role }) => role === 'item')
            .map(({ text }) => text.replace(/[\r\n]\s*/g, '').replace(PASSING_MEMBER, ''));
          add(texts.map(featureOf));
          for (const piece of pieces.filter(({ role }) => role === 'document')) {
            const found: Properties | undefined = members ? undefined : collectionMembers(piece, LABEL);
            if (found) members = found;
            else other = parsePiece(piece, LABEL);
          }
        }
      } catch (error) {
        if (error instanceof Failure || !(error instanceof InputError)) throw error;
        if (/html/.test(message.headers['content-type'] ?? ''))
          throw new Failure('it answers with a web page', { kind: 'refused', retries: 1 });
        throw new Failure('its answer is cut or is no JSON', { kind: 'refused', retries: 2 });
      }
      const failure = failureIn(other ?? (members?.error ? { error: members.error } : {}));
      if (failure) throw failure;
      if (!members || other) throw new Failure('its answer is no list of features', { kind: 'refused', retries: 2 });
      const kept = stringifyJson(membersOf(members)).slice(1);
      return { ...pagingOf(members), next: nextLink(members), end: `\n]${kept === '}' ? '' : ','}${kept}\n` };
    },
  };
}

/** A feature's own links may repeat the request that it came with. */
function featureOf(text: string): Feature {
  try {
    const { id, geometry, properties, attributes } = parseJson(text) as Properties;
    const shape = stringifyJson(geometry ?? null);
    return { text, shape, identity: stringifyJson([id, properties, attributes]) + shape };
  } catch {
    // The reader rejects this row with its reason.
    return { text, shape: text, identity: text };
  }
}

async function* textOf(message: IncomingMessage): AsyncGenerator<string> {
  const charset = /charset="?(iso-8859-\d+|windows-125\d)/i.exec(message.headers['content-type'] ?? '')?.[1];
  const decoder = new TextDecoder(charset, { fatal: true });
  for await (const bytes of contentOf(message)) {
    try {
      yield decoder.decode(bytes, { stream: true });
    } catch {
      throw new Failure('its answer is not UTF-8, and names no other encoding', { kind: 'refused' });
    }
  }
}

export function picked(members: Properties, names: string[]): Properties {
  return Object.fromEntries(Object.entries(members).filter(([name]) => names.includes(name)));
}
