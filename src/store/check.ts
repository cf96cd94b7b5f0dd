import { existsSync, readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { checksumOf } from '../checksum.js';
import { codeOf, DamageError, InputError, messageOf } from '../errors.js';
import { discard } from '../held-files.js';
import {
  cacheFolder,
  catalogueFile,
  filesOf,
  NewerFormat,
  nameIn,
  readCatalogue,
  spareCatalogueFile,
} from './catalogue.js';
import { DataFolder } from './folder.js';
import type { Catalogue } from './format.js';
import { filesInDoubt, forgetDoubts } from './pending.js';
import { sweep, whileLocked, writeCatalogue } from './transaction.js';
import { abandonedWorkspaces } from './workspace.js';

export interface CheckReport {
  ok: boolean;
  /** How many files were read. */
  files: number;
  problems: string[];
  /** What is not published, and does no harm. */
  notes: string[];
  repaired: string[];
}

/** Reads every file that a data folder publishes. `repair` restores the catalogue from its spare, and deletes leftovers. */
export function check(folder: string, { repair = false }: { repair?: boolean | undefined } = {}): CheckReport {
  const report: CheckReport = { ok: false, files: 0, problems: [], notes: [], repaired: [] };
  let catalogue: Catalogue;
  try {
    catalogue = readCatalogue(folder);
  } catch (error) {
    if (error instanceof NewerFormat) throw error;
    if (!repair) return { ...report, problems: [messageOf(error)] };
    catalogue = restoreCatalogue(folder);
    report.repaired.push(`${catalogueFile(folder)} is restored from its spare.`);
  }
  if (!existsSync(catalogueFile(folder)))
    throw new InputError(`Nothing has been ingested into ${folder}. Name the data folder with --data.`);

  const leftovers = [...abandonedWorkspaces(folder), ...abandonedWorkspaces(cacheFolder(folder))];
  if (repair) whileLocked(folder, () => sweep(folder));
  for (const path of leftovers) {
    if (repair && discard(path)) report.repaired.push(`${path}, which a killed command left, is deleted.`);
    else report.notes.push(`A killed command left ${path}. The next ingest deletes it, as does --repair.`);
  }

  const files = filesOf(folder, catalogue);
  const faults = files.map((file) => [file, faultOf(folder, file, catalogue)] as const).filter(([, fault]) => fault);
  // Another command may have deleted a file meanwhile, and rightly.
  const named = filesOf(folder, readCatalogue(folder));
  for (const [file, fault] of faults)
    if (named.includes(file)) report.problems.push(`${file} ${fault}. Restore it from a backup.`);
  const givenUp = filesInDoubt(folder);
  for (const file of storedFiles(folder).filter((stored) => !named.includes(stored))) {
    const fate = givenUp.includes(file)
      ? ' The next change deletes it once no program has it open, as does --repair.'
      : '';
    report.notes.push(`${file} is not in the catalogue.${fate}`);
  }
  try {
    if (report.problems.length === 0) new DataFolder(folder).close();
  } catch (error) {
    report.problems.push(messageOf(error));
  }
  return { ...report, ok: report.problems.length === 0, files: files.length };
}

/** Damage that still parses may cause any error. This finds the file to blame, if there is one. */
export function damageIn({ path, catalogue }: DataFolder): DamageError | undefined {
  for (const file of filesOf(path, catalogue)) {
    const fault = faultOf(path, file, catalogue);
    if (fault) return new DamageError(file, `it ${fault}`);
  }
  return undefined;
}

/** A copy of a damaged file would get a checksum of its own, and the damage would never show. */
export function requireIntact(folder: string, file: string): void {
  const fault = faultOf(folder, file, readCatalogue(folder));
  if (fault) throw new DamageError(file, `it ${fault}`);
}

function restoreCatalogue(folder: string): Catalogue {
  let spare: Catalogue;
  try {
    spare = readCatalogue(folder, spareCatalogueFile(folder));
  } catch (cause) {
    throw new InputError(`${catalogueFile(folder)} and its spare are both unreadable. Restore it from a backup.`, {
      cause,
    });
  }
  whileLocked(folder, () => {
    // The spare may be one change behind, and the files of that change must stay.
    forgetDoubts(folder);
    writeCatalogue(folder, spare);
  });
  return spare;
}

function faultOf(folder: string, file: string, { checksums }: Catalogue): string | undefined {
  const expected = checksums[nameIn(folder, file)];
  try {
    const { bytes, crc32 } = checksumOf(file);
    if (!expected) return 'has no checksum in the catalogue';
    if (bytes !== expected.bytes) return `has ${bytes} bytes, and should have ${expected.bytes}`;
    return crc32 === expected.crc32 ? undefined : 'has changed since it was written';
  } catch (error) {
    return codeOf(error) === 'ENOENT' ? 'is missing' : `cannot be read: ${messageOf(error)}`;
  }
}

function storedFiles(folder: string): string[] {
  return ['releases', 'links', 'graphs', 'vocabularies']
    .map((kind) => join(folder, kind))
    .filter((path) => existsSync(path))
    .flatMap((path) => readdirSync(path, { recursive: true, encoding: 'utf8' }).map((name) => join(path, name)))
    .filter((path) => statSync(path, { throwIfNoEntry: false })?.isFile());
}
