// A new collection would publish what another keeps back, if its rows are really that one's next.
import { InputError } from '../errors.js';
import type { Column } from '../fields/columns.js';
import type { Field } from '../fields/field.js';
import { summarise } from '../fields/summary.js';
import { amongWithheld } from '../fields/withheld.js';
import { anchorOf } from '../geo/shape.js';
import { boxShape, meetsBox, splitAtAntimeridian } from '../geo/window.js';
import { rulesOf } from '../mapping/kept.js';
import { columnsRead } from '../mapping/wishes.js';
import { currentRelease, readCatalogue, releaseFile } from '../store/catalogue.js';
import type { Draft } from '../store/draft.js';
import type { Catalogue, CollectionEntry } from '../store/format.js';
import { infoOf, type Release, withRelease } from '../store/release.js';
import { aliasesAmong } from './aliases.js';
import type { Group } from './groups.js';
import { keptIfWhole, memoryOf } from './memory.js';
import type { Origin } from './origin.js';
import { hasNamesake } from './recall.js';
import { isLikeAny } from './respelt-names.js';

const SAMPLE = 100;
const NEIGHBOURS = 20;
const TOLERANCE = 0.001;

/** Whether the collection might leave out some of these columns. */
function keepsBack(data: string, entry: CollectionEntry, columns: Column[]): boolean {
  const { withheld = [] } = entry;
  const names = columns.map(({ name }) => name);
  if (names.some(amongWithheld(withheld, false)) || aliasesAmong(columns, withheld).length > 0) return true;
  const kept = keptIfWhole(data, entry);
  if (!kept) return memoryOf(data, entry).mapping !== undefined;
  const read = rulesOf(kept).flatMap(([, rule]) => columnsRead(rule));
  return read.length === 0 || read.some((name) => isLikeAny(name, names));
}

function refusal(likeness: string, other: string, slug: string): InputError {
  return new InputError(
    `${likeness} ${other}, which may leave columns out. To add it there, use --collection ${other}. To publish all its columns as a new collection, use --collection ${slug}.`,
  );
}

/** A file is taken for a collection's next if it is named like its source, or is a season of the same region. */
export function refuseLookAlike(
  data: string,
  { collections }: Catalogue,
  group: Group,
  slug: string,
  isSeason: boolean,
): void {
  if (collections.length === 0) return;
  const { columns, extent: own } = summarise(group.tally);
  const isHere = (entry: CollectionEntry): boolean => {
    const { extent } = infoOf(releaseFile(data, entry.slug, currentRelease(entry)));
    return splitAtAntimeridian(extent).some((box) => meetsBox(boxShape(own), box));
  };
  const files = [...group.sources.keys()];
  for (const other of collections.filter((entry) => keepsBack(data, entry, columns))) {
    const namesake = files.find((file) => hasNamesake(other, file));
    if (namesake) throw refusal(`${namesake.label} is named like a source of`, other.slug, slug);
    if (isSeason && isHere(other)) throw refusal(`${files[0]!.label} may be a season of`, other.slug, slug);
  }
}

/**
 * Finds the collection that keeps columns back and has most of a new one's shapes, whatever the file is called.
 * Throws, unless the user has named the new one.
 */
export function sameFieldsAs(
  { data, before, entry }: Draft,
  file: string,
  { choice, isNamed, files }: Pick<Origin, 'choice' | 'isNamed' | 'files'>,
): string | undefined {
  if (before || choice.how !== 'none') return undefined;
  const { columns } = infoOf(file);
  const other = readCatalogue(data).collections.find(
    (one) => keepsBack(data, one, columns) && hasMostShapes(releaseFile(data, one.slug, currentRelease(one)), file),
  );
  if (other && !isNamed) throw refusal(`${files[0]!.label} has the same fields as`, other.slug, entry.slug);
  return other?.slug;
}

function hasMostShapes(holder: string, file: string): boolean {
  const sample = withRelease(file, (release) => {
    const { fields } = release.info;
    const count = Math.min(fields, SAMPLE);
    return Array.from({ length: count }, (_, i) => release.page(Math.floor((i * fields) / count), 1)[0]!);
  });
  const found = withRelease(holder, (release) => sample.filter((field) => hasShape(release, field)));
  return found.length * 2 > sample.length;
}

/** Another format's account of the CRS moves a shape by a hair, which changes its hash. So place and size count too. */
function hasShape(release: Release, { boundary, shape, area, perimeter }: Field): boolean {
  if (release.withBoundary(boundary, 1).length > 0) return true;
  if (!area || !perimeter) return false;
  const [x, y] = anchorOf(shape);
  const isNear = (own: number, other: number | null): boolean => Math.abs(own - (other ?? 0)) <= own * TOLERANCE;
  return release
    .around([x, y, x, y], NEIGHBOURS)
    .some((other) => isNear(area, other.area) && isNear(perimeter, other.perimeter));
}
