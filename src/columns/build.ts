import type { LinksetEntry } from '../store/format.js';
import { Linkset } from '../store/links.js';
import { Release } from '../store/release.js';
import { fieldFilling } from './fields.js';
import { linkFilling } from './links.js';
import { writeTable } from './table.js';

export interface Job {
  /** The file of a release, or of the linkset. */
  source: string;
  linkset?: LinksetEntry | undefined;
  rows: number;
  target: string;
}

/** `check` is called often, and throws to stop it. */
export async function build({ source, linkset, target }: Job, check: () => void): Promise<void> {
  const opened = linkset ? new Linkset(source, linkset, true) : new Release(source);
  try {
    await writeTable(target, opened instanceof Linkset ? linkFilling(opened) : fieldFilling(opened), check);
  } finally {
    opened.close();
  }
}
