import { type Command, InvalidArgumentError, Option } from 'commander';
import type { Chunk } from '../chunks.js';
import { UsageError } from '../errors.js';
import { type Limits, MIB } from '../sparql/limits.js';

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
export function readChunk(text: string): Chunk {
  const [index = 1, count = 0] = /^(\d{1,5})\/(\d{1,5})$/.exec(text)?.slice(1).map(Number) ?? [];
  if (count > 0 && index <= count) return { index: index % count, count };
  throw new InvalidArgumentError('Give a part and the number of parts, such as 2/8.');
}

export function readUrl(text: string): string {
  if (!/^https?:/i.test(text) || !URL.canParse(text))
    throw new InvalidArgumentError('Give the URL of a SPARQL endpoint.');
  const { username, password, href } = new URL(text);
  // Commander would print the whole argument.
  if (username || password)
    throw new UsageError(
      'Leave the credentials out of the URL, and set FIELDGRAPH_ENGINE_USER and FIELDGRAPH_ENGINE_PASSWORD.',
    );
  return href;
}

/** A variable holds several, with spaces between them. */
function addEndpoints(text: string, earlier: string[]): string[] {
  return [...earlier, ...text.trim().split(/\s+/).map(readUrl)];
}

function readEngine(text: string): string {
  if (['auto', 'embedded', 'disk', 'none'].includes(text)) return text;
  if (/^https?:/i.test(text)) return readUrl(text);
  throw new InvalidArgumentError('Give auto, embedded, disk, none, or the URL of a SPARQL endpoint.');
}

export interface StoreFlags {
  data: string;
  engine: Limits['engine'];
  base?: string;
  namespace?: string;
  federate: string[];
}

export interface PublishingFlags extends StoreFlags {
  timeout: number;
  maxResult: number;
  columns: boolean;
}

export function limitsFrom({ engine, columns, federate, timeout, maxResult }: PublishingFlags): Partial<Limits> {
  return { engine, columns, federate, timeoutSeconds: timeout, resultBytes: maxResult * MIB };
}

/** The options that settle where the store is and what it holds. */
export function addStoreOptions(command: Command): Command {
  return command
    .addOption(
      setting('--engine <kind|url>', 'what holds the triples: embedded, disk, none, or the URL of an endpoint')
        .argParser(readEngine)
        .default('auto', 'embedded or disk, by size'),
    )
    .addOption(setting('--base <url>', 'the public URL that every IRI starts with; it may have a path'))
    .addOption(
      setting('--federate <url>', 'an endpoint that SERVICE may query; repeat it for more')
        .argParser(addEndpoints)
        .default([], 'none'),
    )
    .addOption(setting('--namespace <iri>', 'the namespace of fg:, for publishers who share one'));
}

/** The options that `serve` and `query` share. */
export function addPublishingOptions(command: Command, timeoutSeconds: number): Command {
  return addStoreOptions(command)
    .addOption(
      setting('--timeout <seconds>', 'how long a query may run')
        .argParser(numberBetween(0.1, 86_400, false))
        .default(timeoutSeconds),
    )
    .addOption(
      setting('--max-result <mib>', "the size limit of a query's result, in MiB")
        .argParser(numberBetween(1, 500))
        .default(256),
    )
    .option('--no-columns', 'answer from the store of triples alone, which is slower');
}

/** How to read a source, for `ingest` and `observe` alike. */
export function addSourceOptions(command: Command): Command {
  return command
    .addOption(setting('--encoding <name>', 'the encoding of text that is not Unicode, such as windows-1252'))
    .option(
      '--null <text>',
      'a value that means "no value", such as n/a; repeat it for more',
      (text, earlier: string[] = []) => [...earlier, text],
    )
    .addOption(
      setting('--retries <n>', 'how often to send a request for a URL again if it fails (default: 5)').argParser(
        numberBetween(0, 100),
      ),
    )
    .addOption(
      setting('--stall-timeout <seconds>', "how long a URL's server may send nothing (default: 120)").argParser(
        numberBetween(0.1, 86_400, false),
      ),
    );
}
