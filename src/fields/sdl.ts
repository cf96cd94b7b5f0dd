import * as z from 'zod';

export const SDL_TYPES = [
  ...['boolean', 'int8', 'uint8', 'int16', 'uint16', 'int32', 'uint32', 'int64', 'uint64', 'float', 'double'],
  ...['binary', 'string', 'array', 'object', 'date', 'date-time', 'geometry', 'bounding-box'],
] as const;

/** The schema of one property, in the schema language of fiboa and Vecorel. */
export interface PropertySchema {
  type?: string | undefined;
  description?: string | undefined;
  deprecated?: boolean | undefined;
  default?: unknown;
  /** True on a property in fiboa 0.1, and later the names of an object's required members. */
  required?: boolean | string[] | undefined;
  enum?: (string | number)[] | undefined;
  format?: string | undefined;
  pattern?: string | undefined;
  minLength?: number | undefined;
  maxLength?: number | undefined;
  minimum?: number | undefined;
  maximum?: number | undefined;
  exclusiveMinimum?: number | undefined;
  exclusiveMaximum?: number | undefined;
  items?: PropertySchema | undefined;
  contains?: PropertySchema | undefined;
  minItems?: number | undefined;
  maxItems?: number | undefined;
  uniqueItems?: boolean | undefined;
  properties?: Record<string, PropertySchema> | undefined;
  patternProperties?: Record<string, PropertySchema> | undefined;
  additionalProperties?: boolean | PropertySchema | undefined;
  minProperties?: number | undefined;
  maxProperties?: number | undefined;
  geometryTypes?: string[] | undefined;
}

export function isPattern(source: string): boolean {
  try {
    return new RegExp(source, 'u') !== undefined;
  } catch {
    return false;
  }
}

export const pattern = z.string().refine(isPattern, 'is not a valid regular expression');
const size = z.int().min(0);

export const propertySchema: z.ZodType<PropertySchema> = z.lazy(() =>
  z
    .looseObject({
      type: z.enum([...SDL_TYPES, 'enum']),
      description: z.string(),
      deprecated: z.boolean(),
      default: z.unknown(),
      required: z.union([z.boolean(), z.array(z.string())]),
      enum: z.array(z.union([z.string(), z.number()])),
      format: z.enum(['email', 'idn-email', 'iri', 'uri', 'uuid']),
      pattern,
      ...{ minLength: size, maxLength: size, minItems: size, maxItems: size, minProperties: size, maxProperties: size },
      ...{ minimum: z.number(), maximum: z.number(), exclusiveMinimum: z.number(), exclusiveMaximum: z.number() },
      items: propertySchema,
      contains: propertySchema,
      uniqueItems: z.boolean(),
      properties: z.record(z.string(), propertySchema),
      patternProperties: z.record(pattern, propertySchema),
      additionalProperties: z.union([z.boolean(), propertySchema]),
      geometryTypes: z.array(z.string()),
    })
    .partial(),
);

/** A whole schema: of a version of the core, of an extension, or of a file's own columns. */
export const documentSchema = z
  .looseObject({
    required: z.array(z.string()),
    /** True for a property that may stand only on the collection, and false for one that may stand only on features. */
    collection: z.record(z.string(), z.boolean()),
    properties: z.record(z.string(), propertySchema),
  })
  .partial();

export type SchemaDocument = z.infer<typeof documentSchema>;
