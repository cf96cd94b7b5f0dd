import { readFileSync } from 'node:fs';
import { Parser, Store } from 'n3';
import { beforeAll, expect, it } from 'vitest';
import { feature, featureCollection } from '../support/files.js';
import { outside } from '../support/outside.js';
import { ingestContent, rawRequest, startServer } from '../support/product.js';
import { parseRdf } from '../support/rdf.js';

const manifest = new Store(
  new Parser({ baseIRI: 'urn:manifest/' }).parse(
    readFileSync(outside('standards/sparql-protocol/manifest.ttl'), 'utf8'),
  ),
);
const all = (subject, name: string) =>
  manifest
    .getQuads(subject, null, null, null)
    .filter(({ predicate }) => predicate.value.endsWith(`#${name}`))
    .map(({ object }) => object);
const one = (subject, name: string) => all(subject, name)[0];
const list = (node) => (node && !node.value.endsWith('#nil') ? [one(node, 'first'), ...list(one(node, 'rest'))] : []);

const tests = manifest
  .getQuads(null, null, null, null)
  .filter(({ object }) => object.value.endsWith('#ProtocolTest'))
  .map(({ subject }) => [subject.value.split('#')[1]!, subject] as const)
  .filter(([name]) => !name.startsWith('update_'));

let url: string;

// Each of the suite's three graphs says that its own name has a type. So does the graph of a collection.
beforeAll(async () => {
  const features = [1, 2, 3].map((n) => feature('1', { collection: `data${n}` }));
  ({ url } = await startServer((await ingestContent(featureCollection(features))).data));
});

function renamed(text: string) {
  return text
    .replace(/http:\/\/kasei\.us\/2009\/09\/sparql\/data\/(data\d)\.rdf/g, `${url}id/collection/$1`)
    .replace(
      /http%3A%2F%2Fkasei\.us%2F2009%2F09%2Fsparql%2Fdata%2F(data\d)\.rdf/g,
      `${encodeURIComponent(`${url}id/collection/`)}$1`,
    );
}

it('the manifest has 20 tests of queries, and 7 of updates that must be refused', () => {
  expect([tests.filter(([name]) => !name.includes('update')).length, tests.length]).toEqual([20, 27]);
});

it.each(tests)('%s', async (_, test) => {
  const [request] = list(one(one(test, 'action'), 'requests'));
  const headers = Object.fromEntries(
    list(one(request, 'headers')).map((h) => [one(h, 'fieldName')!.value, one(h, 'fieldValue')!.value]),
  );
  const content = one(request, 'body');
  const body =
    content &&
    Buffer.from(
      renamed(one(content, 'chars')!.value),
      one(content, 'characterEncoding')!.value === 'UTF-16' ? 'utf16le' : 'utf8',
    );
  const response = await rawRequest(
    url,
    renamed(one(request, 'absolutePath')!.value),
    headers,
    one(request, 'methodName')!.value,
    body,
  );

  const expected = one(request, 'resp');
  expect(all(expected, 'expectedStatus').map(({ value }) => value.at(-3))).toContain(String(response.status)[0]);
  const format = one(expected, 'expectedFormat')?.value;
  if (format === 'RDF') await parseRdf(response.body.toString(), response.headers['content-type'].split(';')[0]);
  else if (format)
    expect(JSON.parse(response.body.toString())).toHaveProperty(format === 'boolean' ? 'boolean' : 'results');
  const boolean = one(expected, 'expectedBoolean')?.value;
  if (boolean) expect(String(JSON.parse(response.body.toString()).boolean)).toBe(boolean);
});
