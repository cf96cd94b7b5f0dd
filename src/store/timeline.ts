// What follows from a collection's releases together: each current field's crop in each season, and which fields took
// the place of which. One file has it, and any change to the releases makes a new one.
import { DescribedFile } from './described-file.js';
import { asBytes, type SqlValue, textsOf } from './sqlite.js';

/** The crop that covered most of a current field in one season. It has a code, an HCAT class, or both. */
export interface Cultivation {
  /** The field's number in the current release, and its id. */
  fid: number;
  id: string;
  season: number;
  crop: string | undefined;
  hcat: string | undefined;
  /** Of the current field, from 0 to 1. */
  share: number;
}

/** `reshaped` is any other change, such as a border that has moved. */
export type SuccessionKind = 'split' | 'merged' | 'reshaped';

/** A retired field, and one that lies on its land in the next release. */
export interface Succession {
  from: string;
  to: string;
  kind: SuccessionKind;
  /** How much of each lies in the other, from 0 to 1. */
  fromShare: number;
  toShare: number;
}

export interface SeasonInfo {
  season: number;
  /** What its cultivations were made from. */
  basis: string;
  /** How many there are, and how many of them have a code and a class. */
  cultivations: number;
  crops: number;
  classes: number;
}

export interface TimelineInfo {
  /** From the first. */
  seasons: SeasonInfo[];
  /** Each pair of releases that successions were looked for in. */
  steps: string[];
  successions: number;
}

/** `steps` has every succession. `successions` has those of each retired field's last retirement, which are published. */
export const TIMELINE_SCHEMA = `
  CREATE TABLE timeline.cultivations (season INTEGER, fid INTEGER, id TEXT, crop TEXT, hcat INTEGER, share REAL,
    PRIMARY KEY (season, fid)) WITHOUT ROWID;
  CREATE TABLE timeline.steps (step TEXT, source TEXT, target TEXT, kind TEXT, source_share REAL, target_share REAL);
  CREATE TABLE timeline.successions (source TEXT, target TEXT, kind TEXT, source_share REAL, target_share REAL);
  CREATE TABLE timeline.fieldgraph_timeline (info TEXT NOT NULL)`;

/** SQLite's `concat_ws` drops an empty text, so what may be missing has a mark before it. */
const CULTIVATION = "fid, id, coalesce('+' || crop, '-'), coalesce('+' || hcat, '-'), share";
const SUCCESSION = `${asBytes('source', 'target', 'kind')}, source_share + 0, target_share + 0`;
const BATCH = 1000;

function unmarked(text: string): string | undefined {
  return text === '-' ? undefined : text.slice(1);
}

/** A timeline, open for reading. */
export class Timeline extends DescribedFile<TimelineInfo> {
  constructor(path: string) {
    super(path, 'fieldgraph_timeline');
  }

  /** Those of the fields with the numbers `first` to `last` in one season. */
  cultivationsIn(season: number, first: number, last: number): Cultivation[] {
    const sql = `SELECT CAST(group_concat(concat_ws(char(1), ${CULTIVATION}), char(1)) AS BLOB)
      FROM cultivations WHERE season = ? AND fid BETWEEN ? AND ?`;
    return this.all(sql, [season, first, last], ([bytes]: unknown[]) => {
      const texts = bytes ? textsOf(bytes) : [];
      return Array.from({ length: texts.length / 5 }, (_, i): Cultivation => {
        const [fid, id = '', crop, hcat, share] = texts.slice(5 * i, 5 * i + 5);
        return { fid: Number(fid), id, season, crop: unmarked(crop!), hcat: unmarked(hcat!), share: Number(share) };
      });
    })[0]!;
  }

  /** Likewise in all seasons, from the first season. */
  cultivationsOf(first: number, last = first): Cultivation[] {
    return this.info.seasons.flatMap(({ season }) => this.cultivationsIn(season, first, last));
  }

  /** The successions that lead from a field, or to it. */
  successionsBy(end: 'source' | 'target', id: string): Succession[] {
    return id.includes('\0') ? [] : this.#successions(`${end} = ? ORDER BY source, target`, [id]);
  }

  *successionBatches(): Generator<Succession[]> {
    for (let row = 0; row < this.info.successions; row += BATCH)
      yield this.#successions('rowid > ? AND rowid <= ?', [row, row + BATCH]);
  }

  #successions(condition: string, values: SqlValue[]): Succession[] {
    const sql = `SELECT ${SUCCESSION} FROM successions WHERE ${condition}`;
    return this.all(sql, values, ([texts, fromShare, toShare]: [unknown, number, number]) => {
      const [from, to, kind] = textsOf(texts) as [string, string, SuccessionKind];
      return { from, to, kind, fromShare, toShare };
    });
  }
}
