import { type Command, InvalidArgumentError, Option } from 'commander';

export const DEFAULT_PORT = 3000;

/** Adds a command with what all have: `--data`, and an example in its help. */
export function addCommand(program: Command, usage: string, description: string, example: string): Command {
  return program
    .command(usage)
    .description(description)
    .addOption(setting('--data <dir>', 'the data folder').default('./data'))
    .addHelpText('after', `\nExample:\n  ${example}`);
}

/** An option that the variable FIELDGRAPH_ and its name can set too. */
export function setting(flags: string, description: string): Option {
  const option = new Option(flags, description);
  return option.env(`FIELDGRAPH_${option.name().replaceAll('-', '_').toUpperCase()}`);
}

export function numberBetween(least: number, most: number, whole = true): (text: string) => number {
  return (text) => {
    const number = text.trim() === '' ? Number.NaN : Number(text);
    if (number >= least && number <= most && (!whole || Number.isInteger(number))) return number;
    throw new InvalidArgumentError(`Give a ${whole ? 'whole ' : ''}number from ${least} to ${most}.`);
  };
}

/** People count parts from 1, and Kubernetes from 0. Both work, since 0/4 and 4/4 are the same part. */
export function readChunk(text: string): { index: number; count: number } {
  const [index = 1, count = 0] = /^(\d{1,5})\/(\d{1,5})$/.exec(text)?.slice(1).map(Number) ?? [];
  if (count > 0 && index <= count) return { index: index % count, count };
  throw new InvalidArgumentError('Give a part and the number of parts, such as 2/8.');
}

/** A variable holds several, with spaces between them. */
function addEndpoints(text: string, earlier: string[]): string[] {
  const urls = text.trim().split(/\s+/);
  if (urls.every((url) => /^https?:/.test(url) && URL.canParse(url))) return [...earlier, ...urls];
  throw new InvalidArgumentError('Give the URL of a SPARQL endpoint.');
}

export interface PublishingFlags {
  data: string;
  base?: string;
  namespace?: string;
  timeout: number;
  maxResult: number;
  federate: string[];
}

/** The options that `serve` and `query` share. */
export function addPublishingOptions(command: Command, timeoutSeconds: number): Command {
  return command
    .addOption(setting('--base <url>', 'the public URL that every IRI starts with; it may have a path'))
    .addOption(
      setting('--federate <url>', 'an endpoint that SERVICE may query; repeat it for more')
        .argParser(addEndpoints)
        .default([], 'none'),
    )
    .addOption(setting('--namespace <iri>', 'the namespace of fg:, for publishers who share one'))
    .addOption(
      setting('--timeout <seconds>', 'how long a query may run')
        .argParser(numberBetween(0.1, 86_400, false))
        .default(timeoutSeconds),
    )
    .addOption(
      setting('--max-result <mib>', "the size limit of a query's result, in MiB")
        .argParser(numberBetween(1, 500))
        .default(256),
    );
}
