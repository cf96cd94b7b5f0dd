import { isoKind } from '../fields/dates.js';
import type { PropertySchema } from '../fields/sdl.js';
import { canonicalJson, isObject, type Properties, type Value } from '../fields/value.js';

const FORMATS: Record<string, RegExp> = {
  email: /^[!-?A-~]+@[\w-]+(\.[\w-]+)*$/,
  'idn-email': /^[^\s@]+@[^\s@]+$/,
  uri: /^[a-z][a-z\d+.-]*:[\w\-.~:/?#[\]@!$&'()*+,;=%]*$/i,
  iri: /^[a-z][a-z\d+.-]*:[^\s<>"{}|\\^`]*$/i,
  uuid: /^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/i,
};

const patterns = new Map<string, RegExp>();

function matches(pattern: string, text: string): boolean {
  if (!patterns.has(pattern)) patterns.set(pattern, new RegExp(pattern, 'u'));
  return patterns.get(pattern)!.test(text);
}

const isNumber = (value: Value): value is number | bigint => typeof value === 'number' || typeof value === 'bigint';

function hasType(value: Value, type: string): boolean {
  const [, unsigned, bits] = /^(u?)int(\d+)$/.exec(type) ?? [];
  if (bits) {
    if (typeof value !== 'bigint' && !Number.isInteger(value)) return false;
    const integer = BigInt(value as number);
    return (unsigned ? BigInt.asUintN(Number(bits), integer) : BigInt.asIntN(Number(bits), integer)) === integer;
  }
  switch (type) {
    case 'float':
    case 'double':
      return isNumber(value) && (type === 'double' || Number.isFinite(Math.fround(Number(value))));
    case 'boolean':
      return typeof value === 'boolean';
    case 'array':
      return Array.isArray(value);
    case 'object':
      return isObject(value);
    case 'geometry':
      return isObject(value) && typeof value.type === 'string';
    case 'bounding-box':
      return Array.isArray(value)
        ? [4, 6].includes(value.length) && value.every(isNumber)
        : isObject(value) && ['xmin', 'ymin', 'xmax', 'ymax'].every((side) => isNumber(value[side] ?? null));
    case 'date':
      return typeof value === 'string' && isoKind(value) === type;
    case 'date-time':
      return typeof value === 'string' && isoKind(value) === type && /(Z|[+-]00:00)$/.test(value);
    case 'binary':
      return typeof value === 'string' && /^[A-Za-z\d+/]*={0,2}$/.test(value);
    default:
      return typeof value === 'string';
  }
}

/** What is wrong with a value, in words that follow its name, or undefined if it keeps every keyword of its schema. */
export function faultOf(value: Value, schema: PropertySchema): string | undefined {
  const { type } = schema;
  if (type !== undefined && !hasType(value, type))
    return `is not of the type ${type}${type === 'date-time' ? ', in UTC' : ''}`;
  if (schema.enum && !schema.enum.some((allowed) => allowed === (typeof value === 'bigint' ? Number(value) : value))) {
    return `is not one of ${schema.enum.slice(0, 8).join(', ')}${schema.enum.length > 8 ? ', …' : ''}`;
  }
  if (typeof value === 'string') return textFault(value, schema);
  if (isNumber(value)) return numberFault(value, schema);
  if (Array.isArray(value)) return listFault(value, schema);
  if (!isObject(value) || type === 'bounding-box') return undefined;
  if (type !== 'geometry') return objectFault(value, schema);
  return schema.geometryTypes?.includes(String(value.type)) === false
    ? `is not a ${schema.geometryTypes.join(' or ')}`
    : undefined;
}

function sizeFault(
  size: number,
  least: number | undefined,
  most: number | undefined,
  noun: string,
): string | undefined {
  return size < (least ?? 0)
    ? `has fewer than ${least} ${noun}`
    : size > (most ?? Infinity)
      ? `has more than ${most} ${noun}`
      : undefined;
}

function textFault(text: string, { minLength, maxLength, pattern, format }: PropertySchema): string | undefined {
  const size =
    minLength === undefined && maxLength === undefined
      ? undefined
      : sizeFault([...text].length, minLength, maxLength, 'characters');
  if (size) return size;
  if (pattern !== undefined && !matches(pattern, text)) return `does not match ${pattern}`;
  return format !== undefined && !FORMATS[format]?.test(text) ? `is not in the format ${format}` : undefined;
}

function numberFault(
  number: number | bigint,
  { minimum, maximum, exclusiveMinimum, exclusiveMaximum }: PropertySchema,
): string | undefined {
  if (minimum !== undefined && number < minimum) return `is below ${minimum}`;
  if (maximum !== undefined && number > maximum) return `is above ${maximum}`;
  if (exclusiveMinimum !== undefined && number <= exclusiveMinimum) return `is not above ${exclusiveMinimum}`;
  return exclusiveMaximum !== undefined && number >= exclusiveMaximum ? `is not below ${exclusiveMaximum}` : undefined;
}

function listFault(
  list: Value[],
  { items, contains, minItems, maxItems, uniqueItems }: PropertySchema,
): string | undefined {
  const inner = items && list.map((item) => faultOf(item, items)).find(Boolean);
  if (inner) return `has an item that ${inner}`;
  if (uniqueItems && new Set(list.map(canonicalJson)).size < list.length) return 'has an item twice';
  if (contains && list.every((item) => faultOf(item, contains))) return 'lacks an item that it must contain';
  return sizeFault(list.length, minItems, maxItems, 'items');
}

/** Unlike in JSON Schema, members that the schema does not name are refused unless it allows them. */
function objectFault(object: Properties, schema: PropertySchema): string | undefined {
  const {
    properties = {},
    patternProperties = {},
    additionalProperties = schema.type === undefined,
    required,
  } = schema;
  const members = Object.entries(object).filter(([, member]) => member !== null);
  const missing = (Array.isArray(required) ? required : []).find((name) => !members.some(([other]) => other === name));
  if (missing !== undefined) return `lacks "${missing}"`;
  for (const [name, member] of members) {
    const named = Object.hasOwn(properties, name) ? [properties[name]!] : [];
    const schemas = [
      ...named,
      ...Object.entries(patternProperties).flatMap(([pattern, inner]) => (matches(pattern, name) ? inner : [])),
    ];
    if (schemas.length === 0 && additionalProperties === false) return `has "${name}", which its schema does not allow`;
    if (schemas.length === 0 && typeof additionalProperties === 'object') schemas.push(additionalProperties);
    const inner = schemas.map((each) => faultOf(member, each)).find(Boolean);
    if (inner) return `has a "${name}" that ${inner}`;
  }
  return sizeFault(members.length, schema.minProperties, schema.maxProperties, 'members');
}
