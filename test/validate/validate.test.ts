import { expect, it } from 'vitest';
import { validate } from '../../src/index.js';
import { faultOf } from '../../src/validate/values.js';
import { feature, featureCollection, polygon, square, tempFile } from '../support/files.js';
import { cli, ingestContent, newData } from '../support/product.js';

const object = { type: 'object', properties: { a: { type: 'int8' } } };

it.each<[object, unknown, unknown]>([
  [{ type: 'boolean' }, true, 'true'],
  [{ type: 'int8' }, -128, 128],
  [{ type: 'uint64' }, 2n ** 64n - 1n, -1],
  [{ type: 'int32' }, 1, 1.5],
  [{ type: 'float' }, 1e38, 1e39],
  [{ type: 'binary' }, 'YQ==', '§'],
  [{ type: 'date' }, '2024-02-29', '2023-02-29'],
  [{ type: 'date-time' }, '2024-01-01T00:00:00Z', '2024-01-01T00:00:00'],
  [{ type: 'bounding-box' }, [0, 0, 1, 1], [0, 0, 1]],
  [{ type: 'geometry', geometryTypes: ['Polygon'] }, { type: 'Polygon' }, { type: 'Point' }],
  [{ type: 'string', enum: ['a'] }, 'a', 'b'],
  [{ type: 'int64', enum: [1] }, 1, 2],
  [{ type: 'string', minLength: 2 }, '🌾🌾', '🌾'],
  [{ type: 'string', maxLength: 1 }, '🌾', 'ab'],
  [{ type: 'string', pattern: '^a' }, 'ab', 'ba'],
  [{ type: 'string', format: 'email' }, 'a@example.org', 'ä@example.org'],
  [{ type: 'string', format: 'idn-email' }, 'ä@example.org', 'ä'],
  [{ type: 'string', format: 'uri' }, 'urn:x', 'urn:ä'],
  [{ type: 'string', format: 'iri' }, 'urn:ä', 'urn: x'],
  [{ type: 'string', format: 'uuid' }, '123e4567-e89b-12d3-a456-426614174000', '123e4567'],
  [{ type: 'double', minimum: 1 }, 1, 0.9],
  [{ type: 'double', maximum: 1 }, 1, 1.1],
  [{ type: 'double', exclusiveMinimum: 1 }, 1.1, 1],
  [{ type: 'double', exclusiveMaximum: 1 }, 0.9, 1],
  [{ type: 'array', items: { type: 'int8' } }, [1], [1, 'a']],
  [{ type: 'array', minItems: 1 }, [1], []],
  [{ type: 'array', maxItems: 1 }, [1], [1, 2]],
  [
    { type: 'array', uniqueItems: true },
    [{ a: 1 }, { a: 2 }],
    [
      { a: 1, b: 2 },
      { b: 2, a: 1 },
    ],
  ],
  [{ type: 'array', contains: { enum: [2] } }, [1, 2], [1]],
  [object, { a: 1 }, { a: 'x' }],
  [object, {}, { b: 1 }],
  [{ ...object, required: ['a'] }, { a: 1 }, {}],
  [{ ...object, additionalProperties: { type: 'string' } }, { b: 'x' }, { b: 1 }],
  [{ type: 'object', patternProperties: { '^x': { type: 'int8' } } }, { x1: 1 }, { x1: 'a' }],
  [{ type: 'object', additionalProperties: true, minProperties: 1 }, { a: 1 }, {}],
  [{ type: 'object', additionalProperties: true, maxProperties: 1 }, { a: 1 }, { a: 1, b: 2 }],
])('the schema %j tells a good value from a bad one', (schema, good, bad) => {
  expect([faultOf(good, schema), typeof faultOf(bad, schema)]).toEqual([undefined, 'string']);
});

const SCHEMAS = [
  'https://vecorel.org/specification/v0.1.0/schema.yaml',
  'https://fiboa.org/specification/v0.3.0/schema.yaml',
];

it('findings are grouped, with counts and example ids, and ingest makes the same', async () => {
  const content = featureCollection(
    [
      ...['a', 'b', 'c', 'd'].map((id, n) => feature(id, { depth: -1, old: 1 }, square(n))),
      feature('a', { depth: 1, 'metrics:area': 20_000 }, square(9)),
      feature(
        'bow',
        {},
        polygon([
          [0, 0],
          [2, 2],
          [2, 0],
          [0, 2],
          [0, 0],
        ]),
      ),
    ],
    {
      collection: 'x',
      schemas: { x: [...SCHEMAS, 'https://example.org/other.yaml'] },
      'schemas:custom': {
        required: ['depth', 'soil'],
        properties: {
          depth: { type: 'uint8' },
          soil: { type: 'string', default: 'loam' },
          old: { type: 'int8', deprecated: true },
        },
      },
    },
  );
  const { valid, findings } = await validate(tempFile(content), { data: newData() });
  expect(valid).toBe(false);
  expect(findings.map(({ severity, rows, message, examples }) => [severity, rows, message, examples.join()])).toEqual([
    ['error', 4, '"depth" is not of the type uint8', 'a (-1),b (-1),c (-1)'],
    ['error', 1, '"depth" is missing', 'bow'],
    ['error', 1, 'the geometry is not valid: self-intersection', 'bow'],
    ['error', 2, 'the id is not unique in "x"', 'a'],
    ['warning', 0, expect.stringContaining('other.yaml is not known'), ''],
    ['warning', 4, '"old" is deprecated', 'a,b,c'],
    ['warning', 1, expect.stringContaining('stated area differs'), expect.stringContaining('a (20000 m² against 76')],
  ]);
  expect(new Set((await ingestContent(content)).report.checks)).toEqual(new Set(findings));
});

it.each([
  [
    { fiboa: { fiboa_version: '0.2.0' } },
    { area: 0.76, determination_method: 'administrative' },
    [],
    0,
    'is valid fiboa 0.2.0',
  ],
  [{ fiboa: { fiboa_version: '0.1.0' } }, { area: 0 }, [], 1, '"area" is not above 0'],
  [
    { schemas: { x: SCHEMAS }, collection: 'x' },
    { 'determination:method': 'administrative' },
    [],
    1,
    'is not one of manual',
  ],
  [{ schemas: { x: SCHEMAS }, collection: 'x', 'metrics:area': 7600 }, {}, [], 1, 'belongs on each feature'],
  [{ schemas: { x: SCHEMAS } }, { collection: 'y' }, [], 1, 'not one of those in "schemas"'],
  [{ schemas: { x: SCHEMAS.slice(0, 1) }, collection: 'x' }, {}, [], 0, 'is valid Vecorel 0.1'],
  [{ schemas: { x: SCHEMAS.slice(0, 1) }, collection: 'x' }, {}, ['--fiboa'], 1, 'is not valid fiboa'],
  [{}, {}, [], 1, 'declares no version'],
])('validate judges a file with %j and %j', async (members, properties, flags, code, text) => {
  const result = await cli('validate', tempFile(featureCollection([feature('1', properties)], members)), ...flags);
  expect(result).toMatchObject({ code, stdout: expect.stringContaining(text), stderr: '' });
});
