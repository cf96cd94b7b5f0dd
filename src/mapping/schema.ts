import * as z from 'zod';
import { pattern, propertySchema, SDL_TYPES } from '../fields/sdl.js';
import { FIRST_SEASON, LAST_SEASON } from '../fields/seasons.js';

/** In square metres, or in metres. */
export const UNITS = { m2: 1, ha: 10_000, a: 100, daa: 1000, km2: 1e6, acre: 4046.8564224, m: 1, km: 1000, ft: 0.3048 };

const text = z.union([z.string(), z.number()]);
const scalar = z.union([z.string(), z.number(), z.boolean()]);
const texts = z.union([text, z.array(text)]);
const scalars = z.union([scalar, z.array(scalar)]);

const lookup = z.strictObject({
  file: z.string().describe('A CSV file, by its path from the mapping.'),
  key: z.string().describe('The column of that file to find the value in.'),
  value: z.string().describe('The column of that file to take in its place.'),
  encoding: z.string().optional().describe('Its encoding, if it is not Unicode.'),
});

export const ruleSchema = z
  .strictObject({
    from: texts.describe('The source column. Of several, the first that has a value.'),
    template: z
      .string()
      .describe('Text with source columns in braces: "{block}_{parcel}". "{parcel:3}" pads with zeros.'),
    value: scalars.describe('The same value for every row. "{variant}" in it is the name of the variant.'),
    nulls: z.array(text).describe('Values that mean "no value", beside those of the whole mapping.'),
    extract: pattern.describe('A regular expression. The value becomes its first group, or else all that it matches.'),
    split: z.string().min(1).describe('Makes a list, by cutting at this text. The later steps apply to each item.'),
    pad: z.int().min(1).max(100).describe('Puts zeros in front, up to this length.'),
    map: z.record(z.string(), scalar.nullable()).describe('Source values, and what each becomes.'),
    lookup: lookup.describe('Like "map", with the pairs in a CSV file.'),
    default: scalar.describe('The value where there is none, or where "map" or "lookup" has none.'),
    date: z
      .string()
      .regex(/YY/, 'needs YYYY or YY')
      .describe('How dates are written, with YYYY or YY, MM, DD, hh, mm and ss: "DD.MM.YYYY".'),
    decimal: z
      .enum(['.', ','])
      .describe('The decimal mark of numbers that are text. The other one then separates thousands.'),
    unit: z
      .enum(Object.keys(UNITS) as [keyof typeof UNITS])
      .describe("The source's unit. The value becomes square metres or metres."),
    type: z
      .enum(SDL_TYPES.filter((type) => /int|bool|float|double|string|date/.test(type)) as [string])
      .describe('The type of the value, or of each item.'),
    description: z.string().describe('What the column means.'),
    required: z.boolean().describe('Whether validation needs a value in every row.'),
    schema: propertySchema.describe("Further constraints, in fiboa's schema language."),
    property: z
      .string()
      .describe("An RDF property to use in place of the collection's own: an IRI, or a name such as rdfs:label."),
    language: z
      .string()
      .regex(/^[a-z]{2,3}(-[a-z\d]{2,8})*$/i, 'is not a language tag such as "de"')
      .describe('The language of the text.'),
    scheme: z
      .string()
      .regex(/^[a-z0-9_][a-z0-9_-]*$/, 'may have only a-z, 0-9, "_" and "-"')
      .describe('Makes each value a concept in a scheme of this name.'),
    iri: z
      .string()
      .regex(/\{value\}/, 'needs {value}')
      .describe('Makes each value a link: "https://example.org/soil/{value}".'),
  })
  .partial();

const condition = z.strictObject({
  column: text.describe('The source column.'),
  is: scalars.optional().describe('Keeps the rows that have this value, or one of these.'),
  not: scalars.optional().describe('Keeps the rows that do not.'),
  matches: pattern.optional().describe('Keeps the rows whose value matches this regular expression.'),
  min: z.number().optional(),
  max: z.number().optional(),
  present: z.boolean().optional().describe('Keeps the rows that have a value, or those that have none.'),
});

const body = z
  .strictObject({
    collection: z.string().describe("The collection's slug."),
    title: z.string(),
    description: z.string(),
    license: z.string().describe('An SPDX id, or "Name <https://…>".'),
    attribution: z.string().describe('The credit that the licence asks for.'),
    provider: z.union([z.string(), z.array(z.string())]).describe('"Name <https://…>".'),
    identity: z.enum(['id', 'land']).describe('As --identity. "land" is for a source that renumbers its fields.'),
    season: z
      .union([
        z.int().min(FIRST_SEASON).max(LAST_SEASON),
        z
          .string()
          .regex(
            /^(\d{4}|\{variant\}|determination:datetime)$/,
            'must be a year, "{variant}" or determination:datetime',
          ),
      ])
      .describe(
        'As --season. "{variant}" takes the year from the variant, and determination:datetime from that column.',
      ),
    layer: z.string().describe('As --layer.'),
    crs: text.describe('As --crs.'),
    encoding: z.string().describe('As --encoding.'),
    swap_axes: z.boolean().describe('As --swap-axes.'),
    nulls: z.array(text).describe('Values that mean "no value" in any column.'),
    filter: z.array(condition).describe('A row is published if it meets all of these.'),
    columns: z
      .record(z.string(), z.union([text, ruleSchema, z.null()]))
      .describe('What is published: each name with its source column, or with a rule. Nothing else is.'),
  })
  .partial();

export const mappingSchema = body
  .extend({
    variants: z
      .record(z.string(), body.nullable())
      .optional()
      .describe('What differs from year to year, by the name that --variant takes.'),
  })
  .meta({ title: 'Fieldgraph mapping' });

export type Rule = z.infer<typeof ruleSchema>;
export type Condition = z.infer<typeof condition>;
export type MappingBody = z.infer<typeof body>;

/** Every key of a mapping, to suggest from. */
export const KEYS = [mappingSchema, ruleSchema, condition, lookup].flatMap(({ shape }) => Object.keys(shape));
