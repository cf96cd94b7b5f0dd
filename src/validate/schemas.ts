import { CATEGORIES, METHODS } from '../fields/fiboa.js';
import type { PropertySchema, SchemaDocument } from '../fields/sdl.js';

// The constraints of the published schemas, so that validation needs no network.

const text: PropertySchema = { type: 'string' };
const name: PropertySchema = { type: 'string', minLength: 1 };
const positive = (maximum?: number): PropertySchema => ({ type: 'float', exclusiveMinimum: 0, maximum });
const identity = { id: name, collection: name, bbox: { type: 'bounding-box' } };
const perFeature = { 'metrics:area': false, 'metrics:perimeter': false };

export const EARLY_CORE: SchemaDocument = {
  required: ['id'],
  properties: {
    ...identity,
    area: positive(100_000),
    perimeter: positive(125_000),
    determination_datetime: { type: 'date-time' },
    determination_method: { type: 'string', enum: [...METHODS, 'administrative'] },
  },
};

/** HCAT's list is under a licence that we cannot ship, so only the form of its codes and names is checked. */
function hcat(code: string, label: string, translation: string): SchemaDocument {
  return {
    properties: {
      [code]: { type: 'uint32', minimum: 3e9, exclusiveMaximum: 4e9 },
      [label]: { type: 'string', pattern: '^\\S+$' },
      [translation]: name,
    },
  };
}

export const VECOREL = /vecorel\.org\/specification\/v0\.1\./;
export const FIBOA = /fiboa\.(org|github\.io)\/specification\/v0\.3\./;

const KNOWN: [url: RegExp, schema: SchemaDocument][] = [
  [VECOREL, { required: ['id', 'collection'], collection: { id: false }, properties: identity }],
  [
    FIBOA,
    {
      collection: perFeature,
      properties: {
        category: { type: 'array', uniqueItems: true, items: { type: 'string', enum: CATEGORIES } },
        'metrics:area': positive(1e9),
        'metrics:perimeter': positive(1.25e9),
        'determination:datetime': { type: 'date-time' },
        'determination:method': { type: 'string', enum: METHODS },
        'determination:details': text,
      },
    },
  ],
  [/fiboa[^/]*\/specification\/v0\.[12]\./, EARLY_CORE],
  [
    /\/(geometry-)?metrics-extension\//,
    { collection: perFeature, properties: { 'metrics:area': positive(), 'metrics:perimeter': positive() } },
  ],
  [
    /\/administrative-division-extension\//,
    {
      required: ['admin:country_code'],
      properties: {
        'admin:country_code': { type: 'string', pattern: '^[A-Z]{2}$' },
        'admin:subdivision_code': { type: 'string', pattern: '^[A-Z0-9]{1,3}$' },
      },
    },
  ],
  [
    /\/crop-extension\//,
    {
      required: ['crop:code', 'crop:code_list'],
      properties: { 'crop:code': text, 'crop:code_list': text, 'crop:name': text, 'crop:name_en': text },
    },
  ],
  [
    /\/flik-extension\//,
    { required: ['flik'], properties: { flik: { type: 'string', pattern: '^[A-Z]{2}[A-Z0-9]{14}$' } } },
  ],
  [/\/hcat-extension\/v0\.1\./, hcat('ec:hcat_code', 'ec:hcat_name', 'ec:translated_name')],
  [/\/hcat-extension\//, hcat('hcat:code', 'hcat:name', 'hcat:name_en')],
  [/\/inspire-extension\/v0\.1\./, { properties: { 'inspire:id': { type: 'string', format: 'uri' } } }],
  [
    /\/inspire-extension\//,
    { required: ['inspire:id'], properties: { 'inspire:id': { type: 'string', format: 'uri' } } },
  ],
];

export function knownSchema(url: string): SchemaDocument | undefined {
  return KNOWN.find(([pattern]) => pattern.test(url))?.[1];
}
