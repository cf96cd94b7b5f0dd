import { isIntact, recordChecksum } from '../checksum.js';
import { DataFolder } from '../store/folder.js';
import type { Catalogue } from '../store/format.js';
import { answerCalls } from '../threads.js';
import { exportFrom } from './export.js';

async function write({
  data,
  catalogue,
  slug,
  output,
  fileName,
  season,
}: {
  data: string;
  catalogue: Catalogue;
  slug: string;
  output: string;
  fileName: string;
  season: number | undefined;
}): Promise<void> {
  if (isIntact(output)) return;
  const folder = new DataFolder(data, catalogue, {});
  await exportFrom(folder, [slug], { data, output, season, fileName }).finally(() => folder.close());
  recordChecksum(output);
}

const handlers = { write };
export type ExportHandlers = typeof handlers;
answerCalls(handlers);
