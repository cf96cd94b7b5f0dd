import { existsSync, readFileSync, statSync } from 'node:fs';
import { extname, join, resolve } from 'node:path';
import { isNode, LineCounter, parseDocument } from 'yaml';
import * as z from 'zod/mini';
import { InputError } from '../errors.js';
import { printable } from '../fields/value.js';

const MAX_BYTES = 2 ** 20;
const LOGO_TYPES = new Map([
  ['.svg', 'image/svg+xml'],
  ['.png', 'image/png'],
  ['.jpg', 'image/jpeg'],
  ['.jpeg', 'image/jpeg'],
  ['.webp', 'image/webp'],
]);

const text = z.optional(z.pipe(z.string('must be text'), z.transform(printable)));
const matching = (pattern: RegExp, problem: string) => z.string(problem).check(z.regex(pattern, problem));
const NO_BASE = 'must be a base URL, such as https://old.example.org/fields/';
const section = 'must be keys with values';
const formerBase = z
  .string(NO_BASE)
  .check(z.refine((url) => /^https?:\/\/[^\s/?#@\\]+(\/[\w\-.~/%]*)?$/i.test(url) && URL.canParse(url), NO_BASE));

const schema = z.strictObject(
  {
    title: text,
    description: text,
    publisher: z.optional(
      z.strictObject(
        {
          name: text,
          url: z.optional(matching(/^https?:\/\/[^\s<>"]+$/, 'must be a web address')),
          email: z.optional(matching(/^[\w.+-]+@[\w-]+(\.[\w-]+)+$/, 'must be an e-mail address')),
          logo: text,
        },
        section,
      ),
    ),
    former_bases: z.optional(z.array(formerBase, 'must be a list, such as [https://old.example.org/fields/]')),
    basemap: z.optional(
      z.strictObject(
        {
          tiles: z.optional(
            matching(/^https?:\/\/[\w.-]+(:\d+)?\/\S*\{z\}\S*$/, 'must be like https://example.org/{z}/{x}/{y}.png'),
          ),
          attribution: text,
          default: z.optional(z.boolean('must be true or false')),
        },
        section,
      ),
    ),
  },
  section,
);

/** What the publisher says about the site. The logo is the content of its file, in base64. */
export type Config = z.infer<typeof schema> & { logo?: { mediaType: string; content: string } };

export function configFile(folder: string): string {
  return join(folder, 'config.yaml');
}

export function readConfig(folder: string): Config {
  const file = configFile(folder);
  if (!existsSync(file)) return {};
  const lines = new LineCounter();
  const document = parseDocument(decode(file), { lineCounter: lines, prettyErrors: false });
  const fault = (offset: number, problem: string): InputError =>
    new InputError(`${file}, line ${lines.linePos(offset).line}: ${problem}.`);
  const faultAt = (path: PropertyKey[], problem: string): InputError => {
    const node = document.getIn(path, true);
    return fault((isNode(node) && node.range?.[0]) || 0, `"${path.join('.')}" ${problem}`);
  };
  const [broken] = document.errors;
  if (broken) throw fault(broken.pos[0], `this is not valid YAML: ${broken.message}`);
  const { data, error } = schema.safeParse(document.toJS() ?? {});
  const issue = error?.issues[0];
  if (issue?.code === 'unrecognized_keys') throw faultAt([...issue.path, issue.keys[0]!], 'is not a known key');
  if (!data) throw faultAt(issue!.path, issue!.message);
  if (data.publisher?.logo === undefined) return data;

  const logo = resolve(folder, data.publisher.logo);
  const mediaType = LOGO_TYPES.get(extname(logo).toLowerCase());
  if (!mediaType || !existsSync(logo) || statSync(logo).size > MAX_BYTES)
    throw faultAt(['publisher', 'logo'], `must be an SVG, PNG, JPEG or WebP file of up to 1 MiB, and ${logo} is none`);
  return { ...data, logo: { mediaType, content: readFileSync(logo, 'base64') } };
}

function decode(file: string): string {
  if (statSync(file).size > MAX_BYTES) throw new InputError(`${file} is larger than 1 MiB.`);
  const bytes = readFileSync(file);
  const encoding = { 255: 'utf-16le', 254: 'utf-16be' }[bytes[0] as 254 | 255] ?? 'utf-8';
  try {
    return new TextDecoder(encoding, { fatal: true }).decode(bytes).replace(/\r(?!\n)/g, '\n');
  } catch {
    throw new InputError(`${file} is not Unicode. Save it as UTF-8.`);
  }
}
