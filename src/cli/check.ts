import type { Command } from 'commander';
import { addCommand } from './options.js';
import { counted, print, printJson } from './output.js';
import { Unsuccessful } from './validate.js';

export function checkCommand(program: Command): void {
  addCommand(
    program,
    'check',
    'verify that every file of the data folder is as it was written',
    'fieldgraph check --data /srv/fieldgraph',
  )
    .option('--repair', 'restore a damaged catalogue from its spare, and delete what killed commands left')
    .option('--json', 'print the report as JSON')
    .action(async (flags: { data: string; repair?: boolean; json?: boolean }) => {
      const { check } = await import('../store/check.js');
      const report = check(flags.data, flags);
      const { ok, files, problems, notes, repaired } = report;
      if (flags.json) printJson(report);
      else
        print(
          ...repaired,
          ...notes,
          ...problems,
          ok
            ? `${flags.data} is whole: ${counted(files, 'file')} checked.`
            : `${flags.data} has ${counted(problems.length, 'problem')}.`,
        );
      if (!ok) throw new Unsuccessful();
    });
}
