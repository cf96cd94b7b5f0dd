import { counted, printError } from './output.js';

/** After a deletion: waits for a server to let go of the files, and says so if it does not. */
export async function finishDeleting(data: string): Promise<void> {
  const { sweepWhenFree } = await import('../store/transaction.js');
  const held = await sweepWhenFree(data);
  if (held.length === 0) return;
  printError(
    `A program still has ${counted(held.length, 'file')} of it open, such as ${held[0]}. ` +
      'The next change to the data folder deletes what is free by then, as does "fieldgraph check --repair".',
  );
}
