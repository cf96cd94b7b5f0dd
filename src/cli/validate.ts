import type { Command } from 'commander';
import { withoutSecrets } from '../read/remote/address.js';
import { addMappingOptions, addReadOptions, type IngestFlags, watched } from './ingest.js';
import { addCommand } from './options.js';
import { counted, print, printJson } from './output.js';
import { checkLines } from './summary.js';

/** Ends a command with the exit code 1, when it has said why. */
export class Unsuccessful extends Error {}

export function validateCommand(program: Command): void {
  const command = addCommand(
    program,
    'validate <source>',
    'check a file, or what a mapping makes of it, against fiboa',
    'fieldgraph validate fields.parquet',
  );
  addMappingOptions(addReadOptions(command))
    .option('--fiboa', 'fail a file that is only Vecorel, which fiboa builds on')
    .option('--json', 'print the findings as JSON')
    .action(async (source: string, flags: IngestFlags & { fiboa?: boolean; json?: boolean }) => {
      const { validate } = await import('../ingest/validate.js');
      const validation = await watched(flags, (options) => validate(source, options));
      const { valid, version = 'fiboa', rows, findings } = validation;
      if (flags.json) printJson(validation);
      else
        print(
          ...checkLines(findings),
          `${withoutSecrets(source)} is ${valid ? '' : 'not '}valid ${flags.fiboa && !valid ? 'fiboa' : version} (${counted(rows, 'row')}).`,
        );
      if (!valid) throw new Unsuccessful();
    });
}
