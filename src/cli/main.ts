import { Command, CommanderError } from 'commander';
import { codeOf, InputError, isDiskFull, messageOf, UsageError } from '../errors.js';
import { VERSION } from '../package.js';
import { QueryError } from '../sparql/errors.js';
import { checkCommand } from './check.js';
import { editCommand } from './edit.js';
import { exportCommand } from './export.js';
import { ingestCommand } from './ingest.js';
import { inspectCommand } from './inspect.js';
import { Interrupted } from './interrupt.js';
import { linkCommand } from './link.js';
import { listCommand } from './list.js';
import { observeCommand } from './observe.js';
import { printError } from './output.js';
import { queryCommand } from './query.js';
import { removeCommand } from './remove.js';
import { serveCommand } from './serve.js';
import { syncCommand } from './sync.js';
import { Unsuccessful, validateCommand } from './validate.js';
import { vocabCommand } from './vocab.js';
import { completeArguments } from './windows-arguments.js';
import { withdrawCommand } from './withdraw.js';

const SQLITE_ON_WINDOWS = "It needs the x64 build of Node.js, and Microsoft's Visual C++ Redistributable for x64.";

/** Runs a command line and gives its exit code: 0 done, 1 bad input or failure, 2 wrong usage. */
export async function main(args: string[]): Promise<number> {
  const program = new Command('fieldgraph')
    .description('Publishes agricultural field boundaries as Linked Data with a SPARQL endpoint.')
    .version(VERSION)
    .enablePositionalOptions()
    .addHelpText('after', '\nExample:\n  fieldgraph serve fields.parquet')
    .showHelpAfterError('Add --help to see the options and an example.')
    .exitOverride();
  for (const add of [
    serveCommand,
    ingestCommand,
    inspectCommand,
    validateCommand,
    listCommand,
    editCommand,
    withdrawCommand,
    removeCommand,
    exportCommand,
    observeCommand,
    linkCommand,
    queryCommand,
    syncCommand,
    checkCommand,
    vocabCommand,
  ])
    add(program);
  if (process.platform === 'win32') program.hook('preAction', (_program, command) => completeArguments(command));
  process.stdout.on('error', (error) => {
    // The reader, such as `head`, has all that it wants.
    if (!['EPIPE', 'EOF'].includes(codeOf(error) ?? '')) throw error;
  });
  try {
    await program.parseAsync(args, { from: 'user' });
    return 0;
  } catch (error) {
    if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : 2;
    if (error instanceof Unsuccessful) return 1;
    if (isDiskFull(error)) {
      printError(
        `The disk is full (${messageOf(error).replace(/\.( .*)?$/, '')}). What was published is unharmed. Make room, and try again.`,
      );
      return 1;
    }
    if (process.platform === 'win32' && /@libsql[\\/]win32-/.test(messageOf(error))) {
      // Node reports a module that has failed to load a second time, with its stack.
      process.once('unhandledRejection', () => {});
      printError(`SQLite cannot be loaded (${messageOf(error).split(/\.?\r?\n/)[0]}). ${SQLITE_ON_WINDOWS}`);
      return 1;
    }
    const explained = [InputError, UsageError, QueryError, Interrupted].some((kind) => error instanceof kind);
    printError(explained ? messageOf(error) : `Failed: ${messageOf(error)}`);
    if (!explained && process.env.FIELDGRAPH_DEBUG) console.error(error);
    return error instanceof UsageError ? 2 : 1;
  }
}
