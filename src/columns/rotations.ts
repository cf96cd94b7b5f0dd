// The columns of a timeline. The cultivations have a row for each current field, with parts for each season, so that a
// field's whole rotation is read from one row.
import { segmentFor } from '../fields/ids.js';
import { encodeSegment } from '../rdf/iris.js';
import type { Timeline } from '../store/timeline.js';
import type { Entry, Filler, Filling } from './table.js';

const PARTS = ['share', 'crop', 'hcat'] as const;
const BATCH = 1000;

/** `season` is its place among the timeline's seasons. A field has a cultivation exactly if it has a share. */
export function cultivationPart(season: number, name: (typeof PARTS)[number]): number {
  return season * PARTS.length + PARTS.indexOf(name);
}

function codePutter(part: number, filler: Filler): (code: string | undefined) => void {
  const entries = new Map<string, Entry>();
  return (code) => {
    if (code === undefined) return;
    // A text that is cut from a larger one would keep all of that in memory.
    if (!entries.has(code))
      entries.set(
        structuredClone(code),
        filler.entry(part, ['iri', encodeSegment(segmentFor(structuredClone(code)))], false),
      );
    filler.put(entries.get(code)!);
  };
}

function cultivationFilling(timeline: Timeline, fields: number): Filling {
  return {
    size: fields,
    *fill(filler) {
      const seasons = timeline.info.seasons.map(({ season }, i) => ({
        season,
        share: cultivationPart(i, 'share'),
        // This also gives the table a slot from its first row on.
        whole: filler.entry(cultivationPart(i, 'share'), ['double', '1'], false),
        putCrop: codePutter(cultivationPart(i, 'crop'), filler),
        putClass: codePutter(cultivationPart(i, 'hcat'), filler),
      }));
      for (let first = 1; first <= fields; first += BATCH) {
        const last = Math.min(fields, first + BATCH - 1);
        const batches = seasons.map(
          ({ season }) => new Map(timeline.cultivationsIn(season, first, last).map((one) => [one.fid, one])),
        );
        for (let fid = first; fid <= last; fid++) {
          for (const [i, { share, whole, putCrop, putClass }] of seasons.entries()) {
            const found = batches[i]!.get(fid);
            if (!found) continue;
            filler.put(found.share === 1 ? whole : filler.entry(share, ['double', String(found.share)], false));
            putCrop(found.crop);
            putClass(found.hcat);
          }
          filler.endRow();
        }
        yield;
      }
    },
  };
}

/** Part 0 is the retired field, and part 1 its successor. */
function successionFilling(timeline: Timeline, size: number): Filling {
  return {
    size,
    *fill(filler) {
      for (const successions of timeline.successionBatches()) {
        for (const { from, to } of successions) {
          for (const [part, id] of [from, to].entries())
            filler.put(filler.entry(part, ['iri', encodeSegment(id)], false));
          filler.endRow();
        }
        yield;
      }
    },
  };
}

export const TIMELINE_FILLINGS = { cultivations: cultivationFilling, successions: successionFilling };
