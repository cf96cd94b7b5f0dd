import { isIntact, recordChecksum } from '../checksum.js';
import { DataFolder } from '../store/folder.js';
import type { Catalogue } from '../store/format.js';
import { answerCalls } from '../threads.js';
import { exportFrom } from './export.js';
import { readEnding } from './season.js';

async function write({
  data,
  catalogue,
  slug,
  output,
  fileName,
}: {
  data: string;
  catalogue: Catalogue;
  slug: string;
  output: string;
  fileName: string;
}): Promise<void> {
  if (isIntact(output)) return;
  const folder = new DataFolder(data, catalogue, {});
  const [season, extension] = readEnding(fileName.slice(slug.length + 1));
  const served = `${season ?? slug}.${extension}`;
  await exportFrom(folder, [slug], { data, output, season, fileName: served }).finally(() => folder.close());
  recordChecksum(output);
}

const handlers = { write };
export type ExportHandlers = typeof handlers;
answerCalls(handlers);
