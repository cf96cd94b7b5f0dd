import * as z from 'zod/mini';
import { quote } from '../errors.js';
import { isoKind } from '../fields/dates.js';

/** One of the errors of https://www.openarchives.org/OAI/openarchivesprotocol.html#ErrorConditions. */
export class OaiError extends Error {
  override name = 'OaiError';
  readonly code: string;

  constructor(code: string, message: string) {
    super(message);
    this.code = code;
  }
}

const LIST = { required: ['metadataPrefix'], optional: ['from', 'until', 'set'], resumable: true };

export const VERBS = {
  Identify: { required: [], optional: [], resumable: false },
  ListMetadataFormats: { required: [], optional: ['identifier'], resumable: false },
  ListSets: { required: [], optional: [], resumable: true },
  ListIdentifiers: LIST,
  ListRecords: LIST,
  GetRecord: { required: ['identifier', 'metadataPrefix'], optional: [], resumable: false },
} satisfies Record<string, { required: string[]; optional: string[]; resumable: boolean }>;

export type Verb = keyof typeof VERBS;
export type OaiRequest = { verb: Verb } & Partial<
  Record<'identifier' | 'metadataPrefix' | 'from' | 'until' | 'set' | 'resumptionToken', string>
>;

const NAME = "[\\w.!~*'()-]+";
const DATE = /^\d{4}-\d\d-\d\d(T\d\d:\d\d:\d\dZ)?$/;
const SYNTAX: Record<string, RegExp> = {
  metadataPrefix: new RegExp(`^${NAME}$`),
  set: new RegExp(`^${NAME}(:${NAME})*$`),
  from: DATE,
  until: DATE,
};

export function readRequest(parameters: URLSearchParams): OaiRequest {
  const [verb = '', second] = parameters.getAll('verb');
  if (!Object.hasOwn(VERBS, verb) || second !== undefined)
    throw new OaiError('badVerb', `Give one "verb" of ${Object.keys(VERBS).join(', ')}.`);
  const { required, optional, resumable } = VERBS[verb as Verb];
  const resumed = resumable && parameters.has('resumptionToken');
  const allowed = ['verb', ...(resumed ? ['resumptionToken'] : [...required, ...optional])];
  const bad = (problem: string): OaiError => new OaiError('badArgument', `${problem}.`);
  for (const [name, value] of parameters) {
    if (!allowed.includes(name)) throw bad(`${verb} takes no ${quote(name)}${resumed ? ' beside a token' : ''}`);
    if (parameters.getAll(name).length > 1) throw bad(`"${name}" stands twice`);
    const impossible = SYNTAX[name] === DATE && (!isoKind(value) || value.startsWith('0000'));
    if (SYNTAX[name]?.test(value) === false || impossible) throw bad(`${quote(value)} is not a valid "${name}"`);
  }
  const missing = required.find((name) => !resumed && !parameters.has(name));
  if (missing) throw bad(`${verb} needs "${missing}"`);
  const request = Object.fromEntries(parameters) as OaiRequest;
  const { from, until } = request;
  if (from && until && (from.length !== until.length || from > until))
    throw bad('"from" and "until" must be equally exact, and in that order');
  return request;
}

/** All that is needed to go on with a list, so that the server keeps no state. Times are seconds from 1970. */
const harvestSchema = z.strictObject({
  prefix: z.string(),
  set: z.optional(z.string()),
  from: z.int(),
  until: z.int(),
  /** The last record that was sent. A collection's own has the id "". */
  last: z.optional(z.tuple([z.string(), z.int(), z.string()])),
  sent: z.int().check(z.minimum(0)),
});

export type Harvest = z.infer<typeof harvestSchema>;

export function harvestOf({
  metadataPrefix = '',
  set,
  from = '0001-01-01',
  until = '9999-12-31',
  resumptionToken,
}: OaiRequest): Harvest {
  if (resumptionToken === undefined)
    return {
      prefix: metadataPrefix,
      set,
      from: Date.parse(from) / 1000,
      until: Date.parse(until) / 1000 + (until.length === 10 ? 86_399 : 0),
      sent: 0,
    };
  try {
    return harvestSchema.parse(JSON.parse(Buffer.from(resumptionToken, 'base64url').toString()));
  } catch {
    throw new OaiError('badResumptionToken', 'The token is not one of ours. Start the list again.');
  }
}

export function tokenOf(harvest: Harvest): string {
  return Buffer.from(JSON.stringify(harvest)).toString('base64url');
}
