// What a Unix shell does for a command, and cmd.exe and PowerShell leave to it.
import { existsSync, readdirSync } from 'node:fs';
import { join, parse, sep } from 'node:path';
import type { Command } from 'commander';
import { UsageError } from '../errors.js';

/** The arguments and options that name files. */
const PATH_ARGUMENTS = ['source', 'file'];
const PATH_OPTIONS = ['data', 'output', 'mapping', 'unmatched'];

const WILDCARD = /[*?]/;

function namesLike(folder: string, segment: string): string[] {
  if (!WILDCARD.test(segment)) return existsSync(join(folder, segment)) ? [segment] : [];
  const literal = segment.replace(/[.+^${}()|[\]\\]/g, '\\$&');
  const pattern = new RegExp(`^${literal.replace(/\*+/g, '.*').replaceAll('?', '.')}$`, 'iu');
  try {
    // Hidden files, and the lock that Excel keeps beside an open workbook, match only if they are asked for.
    const isShown = (name: string): boolean => !/^(\.|~\$)/.test(name) || name[0] === segment[0];
    return readdirSync(folder || '.').filter((name) => pattern.test(name) && isShown(name));
  } catch {
    // It is no folder.
    return [];
  }
}

/** The paths that `*` and `?` match, in any case and in order. A URL, or a pattern that matches nothing, stays as it is. */
export function expandWildcards(argument: string): string[] {
  const root = /^\\\\\?\\(UNC\\[^\\]+\\)?[^\\]+\\/.exec(argument)?.[0] ?? parse(argument).root;
  const rest = argument.slice(root.length);
  if (/^https?:\/\//i.test(argument) || !WILDCARD.test(rest)) return [argument];
  let paths = [root];
  for (const segment of rest.replaceAll('/', sep).split(sep))
    paths = paths.flatMap((folder) => namesLike(folder, segment).map((name) => join(folder, name)));
  return paths.length > 0 ? paths.sort() : [argument];
}

/** Windows reads the end of "C:\My data\" as a quotation mark that belongs to the path, and no path can have one. */
function refuseQuotationMark(path: unknown): void {
  if (typeof path === 'string' && path.includes('"') && !/^https?:\/\//i.test(path))
    throw new UsageError(`The path ${path} has a quotation mark in it. Leave out the \\ before the closing quote.`);
}

/** Call it before a command's action. */
export function completeArguments(command: Command): void {
  for (const name of PATH_OPTIONS) refuseQuotationMark(command.getOptionValue(name));
  for (const [i, argument] of command.registeredArguments.entries()) {
    if (!PATH_ARGUMENTS.includes(argument.name())) continue;
    const typed: string[] = [command.processedArgs[i] ?? []].flat();
    typed.forEach(refuseQuotationMark);
    const paths = typed.flatMap(expandWildcards);
    if (!argument.variadic && paths.length > 1)
      throw new UsageError(`${typed[0]} matches ${paths.length} files, and ${command.name()} takes one.`);
    command.processedArgs[i] = argument.variadic ? paths : paths[0];
  }
}
