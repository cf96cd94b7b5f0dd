import { encodeSegment } from '../rdf/iris.js';
import type { Link, Linkset } from '../store/links.js';
import type { Cell } from './kinds.js';
import type { Filling } from './table.js';

const PARTS = {
  key: ({ key }) => ['iri', key],
  source: ({ from }) => ['iri', encodeSegment(from)],
  target: ({ to }) => ['iri', encodeSegment(to)],
  kind: ({ kind }) => ['string', kind],
  sourceShare: ({ fromShare }) => ['double', String(fromShare)],
  targetShare: ({ toShare }) => ['double', String(toShare)],
} satisfies Record<string, (link: Link) => Cell>;

/** The parts of a link's row, in their order. */
export const LINK_PARTS = Object.keys(PARTS) as (keyof typeof PARTS)[];

export function linkFilling(linkset: Linkset): Filling {
  return {
    size: linkset.size,
    *fill(filler) {
      for (const links of linkset.batches()) {
        for (const link of links) {
          for (const [part, name] of LINK_PARTS.entries()) filler.put(filler.entry(part, PARTS[name](link), false));
          filler.endRow();
        }
        yield;
      }
    },
  };
}
