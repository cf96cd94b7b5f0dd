// Gives each field of a new release its URI. The table `uris` collects them, first the ids that stand as they are, then
// those that are carried over from the same land, and last the new ones.
import { INSIDE } from '../link/overlaps.js';
import { fileUrl } from '../sqlite-file.js';
import { currentRelease, notWithdrawn, recordsFile } from '../store/catalogue.js';
import { type Draft, fileIn } from '../store/draft.js';
import type { Identity, ReleaseEntry } from '../store/format.js';
import { ID_INDEXES } from '../store/geopackage.js';
import type { Comparer } from './comparer.js';

/** A narrow field is the same land below `INSIDE` too, if it keeps its size and its outline moves by at most so many metres. */
const [JITTER, LEAST_WITH_JITTER] = [0.5, 0.6];
/** A field that creeps from year to year loses its URI once it shares no more than this with the land that was first named. */
const FIRST_LAND = 0.5;
/** An overlap of less than this share of both fields is a sliver along a border. */
const SLIVER = 0.05;

export interface Matching {
  comparer: Comparer;
  draft: Draft;
  /** The new release's file. */
  file: string;
  /** The collection's other releases, the nearest in time first. */
  others: ReleaseEntry[];
}

/** Starts the tables `rows` and `uris`. Gives whether any field goes by its land. */
export function sortRows({ comparer, file }: Matching, identity: Identity | undefined): boolean {
  const byId = { id: 'true', land: 'false', default: 'name IS NOT NULL' }[identity ?? 'default'];
  // The name is the source's id. A row without one has the start of its shape's hash in its place.
  comparer.run(
    { new: file },
    `CREATE TABLE file.rows (fid INTEGER PRIMARY KEY, id TEXT, name TEXT, boundary TEXT, crop TEXT);
    INSERT INTO rows SELECT fid, id, nullif(coalesce(source_id, id), substr(boundary, 1, 16)), boundary, crop FROM new.fields;
    CREATE TABLE file.uris (fid INTEGER PRIMARY KEY, id TEXT UNIQUE);
    INSERT INTO uris SELECT fid, id FROM rows WHERE ${byId}`,
  );
  return comparer.count(OPEN) > 0;
}

/** The rows that have no URI yet. */
const OPEN = 'rows WHERE fid NOT IN (SELECT fid FROM uris)';

/** Gives each open row the URI of the same land in the nearest release that has it, or else one that no field ever had. */
export async function followLand(matching: Matching): Promise<void> {
  const { comparer, others } = matching;
  for (const release of others) if (comparer.count(OPEN) > 0) await carryFrom(release, matching);
  mint(matching);
  rewriteIds(matching);
}

async function carryFrom(release: ReleaseEntry, matching: Matching): Promise<void> {
  const { comparer, draft, file, others } = matching;
  const pairs = await comparer.overlaps(file, fileIn(draft, release), `SELECT fid FROM ${OPEN}`);
  const keepsOutline = `(SELECT min(own.area, other.area) >= ${INSIDE} * max(own.area, other.area)
    AND own.area * (1 - a_share) + other.area * (1 - b_share) <= ${JITTER} * own.perimeter FROM new.fields own WHERE own.fid = a)`;
  comparer.run(
    { new: file, old: fileIn(draft, release) },
    `DROP TABLE IF EXISTS file.offers;
    CREATE TABLE file.offers AS
      SELECT a AS fid, other.id, rows.id AS own_id, coalesce(other.source_id, other.id) IS rows.name AS same_name,
        min(a_share, b_share) AS share, other.crop IS rows.crop AS same_crop
      FROM ${pairs} CROSS JOIN rows ON rows.fid = a CROSS JOIN old.fields other ON other.fid = b
      WHERE min(a_share, b_share) >= ${LEAST_WITH_JITTER} AND a NOT IN (SELECT fid FROM uris)
        AND (min(a_share, b_share) >= ${INSIDE} OR ${keepsOutline})`,
  );
  const firsts = whoNamedFirst(others, draft);
  const earlier = firsts.slice(0, firsts.indexOf(release));
  await findStrays(matching, 'SELECT fid, id FROM offers', earlier, `min(a_share, b_share) > ${FIRST_LAND}`);
  // The best offers are taken first, and the two keys of `uris` let each field and each URI take one.
  comparer.database.exec(`INSERT OR IGNORE INTO uris SELECT fid, id FROM offers
    WHERE (fid, id) NOT IN (SELECT fid, id FROM strays) ORDER BY same_name DESC, share DESC, same_crop DESC, id, own_id`);
}

/**
 * The releases in the order in which they say what a URI names. Ids alone may have moved a URI, so the last release that went
 * by them counts. Among the others it is the one that made the URI.
 */
function whoNamedFirst(others: ReleaseEntry[], { entry }: Draft): ReleaseEntry[] {
  const byId = entry.releases.filter((release) => others.includes(release) && !release.identity).reverse();
  const byLand = others.filter(({ identity }) => identity).sort((a, b) => (a.created < b.created ? -1 : 1));
  return [...byId, ...byLand].sort((a, b) => Number(Boolean(a.withdrawn)) - Number(Boolean(b.withdrawn)));
}

/** The fields that go by their ids, and no longer meet the land that these last named. Call it before `followLand`. */
export async function findMoved(matching: Matching, examples: number): Promise<{ rows: number; examples: string[] }> {
  const { comparer, others } = matching;
  const meets = `coalesce(max(a_share, b_share), 1) >= ${SLIVER}`;
  const published = notWithdrawn(others);
  await findStrays(matching, 'SELECT fid, id FROM uris', published, meets);
  const some = comparer.database.prepare('SELECT id FROM strays ORDER BY id LIMIT ?').raw().all([examples]);
  return { rows: comparer.count('strays'), examples: some.map(String) };
}

/**
 * Fills the table `strays` with those claims of a field to an id that fail. The first of the releases that has the id
 * decides: its field of that id must overlap the claimant as `condition` says.
 */
async function findStrays(
  { comparer, draft, file }: Matching,
  claims: string,
  releases: ReleaseEntry[],
  condition: string,
): Promise<void> {
  comparer.database.exec(`DROP TABLE IF EXISTS file.strays; CREATE TABLE file.strays (fid, id, PRIMARY KEY (fid, id))`);
  if (releases.length === 0) return;
  comparer.database.exec(`DROP TABLE IF EXISTS file.claims; CREATE TABLE file.claims AS ${claims} ORDER BY id`);
  for (const release of releases) {
    if (comparer.count('claims') === 0) return;
    const old = fileIn(draft, release);
    comparer.run(
      { old },
      `DROP TABLE IF EXISTS file.doubts;
      CREATE TABLE file.doubts AS SELECT claims.fid, claims.id, other.fid AS other
        FROM claims CROSS JOIN old.fields other ON other.id = claims.id CROSS JOIN rows ON rows.fid = claims.fid
        WHERE other.boundary <> rows.boundary;
      DELETE FROM claims WHERE id IN (SELECT id FROM old.fields)`,
    );
    if (comparer.count('doubts') === 0) continue;
    const pairs = await comparer.overlaps(file, old, 'SELECT fid FROM doubts');
    comparer.database.exec(`INSERT INTO strays SELECT fid, id FROM doubts
      WHERE NOT EXISTS (SELECT 1 FROM ${pairs} WHERE a = fid AND b = other AND ${condition})`);
  }
}

/** A new field's URI has the source's id if no field ever had that, and otherwise a suffix from its shape. */
function mint({ comparer, draft }: Matching): void {
  const before = draft.before!;
  const [path, table] = before.records
    ? [recordsFile(draft.data, before.slug, before.records), 'records']
    : [fileIn(draft, currentRelease(before)), 'fields'];
  for (let round = 0; comparer.count(OPEN) > 0; round++) {
    const id = round === 0 ? 'id' : `id || '~' || substr(boundary, 1, 8) || '${round === 1 ? '' : `-${round}`}'`;
    // An id that is made from a shape can only have named this land.
    comparer.run(
      { used: path },
      `INSERT OR IGNORE INTO uris SELECT fid, ${id} FROM ${OPEN}
        AND (name IS NULL OR ${id} NOT IN (SELECT id FROM used.${table})) ORDER BY id`,
    );
  }
}

function rewriteIds({ comparer, file }: Matching): void {
  const { database } = comparer;
  const changed = 'uris CROSS JOIN rows ON rows.fid = uris.fid WHERE uris.id <> rows.id';
  if (comparer.count(changed) === 0) return;
  database.prepare('ATTACH ? AS release').run([fileUrl(file)]);
  // UPDATE … FROM would first copy each row, shape and all.
  database.exec(`
    PRAGMA release.journal_mode = OFF; PRAGMA release.synchronous = OFF;
    DROP INDEX release.fields_id; DROP INDEX release.fields_source_id;
    UPDATE release.fields SET (id, source_id) = (SELECT uris.id, nullif(name, uris.id) FROM ${changed} AND uris.fid = fields.fid)
      WHERE fid IN (SELECT uris.fid FROM ${changed});
    ${ID_INDEXES.replaceAll('file.', 'release.')};
    DETACH release`);
}
