import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { createServer } from 'node:net';
import { describe, expect, it } from 'vitest';
import { feature, featureCollection, squares, tempFile } from '../support/files.js';
import { portOf } from '../support/ports.js';
import { BIN, cli, get, newData, select, spawnServer } from '../support/product.js';

describe('the command line', () => {
  it('ingests, lists, queries and removes', async () => {
    const data = ['--data', newData()];
    const file = tempFile(
      featureCollection([feature('1', { owner: 'x' }), feature('2', {}, null)], { title: 'Red \x1b[31m' }),
      'My Farm.json',
    );
    const ingested = await cli('ingest', file, ...data);
    expect(ingested.stdout).toMatch(
      /Read 2 rows: 1 published, 0 repaired, 1 rejected\.[\s\S]*it has no geometry[\s\S]*Collection my-farm[\s\S]*owner +string/,
    );
    expect((await cli('list', ...data)).stdout).toMatch(/my-farm +\S+ +1 +Red ␛\[31m/);
    expect(JSON.parse((await cli('list', '--json', ...data)).stdout).collections).toMatchObject([
      { slug: 'my-farm', fields: 1 },
    ]);

    const query = 'SELECT ?id { ?f a fg:Field ; dct:identifier ?id }';
    expect((await cli('query', query, ...data)).stdout).toBe('id\n1\n(1 row)\n');
    expect((await cli('query', tempFile(`\ufeff${query}`, 'q.rq'), '--format', 'csv', ...data)).stdout).toBe(
      'id\r\n1\r\n',
    );
    expect(await cli('query', 'ASK {', ...data)).toMatchObject({
      code: 1,
      stderr: expect.stringContaining('line 1, column 6'),
    });
    expect(await cli('query', query, '--format', 'ttl', ...data)).toMatchObject({ code: 2 });

    expect((await cli('remove', 'my-farm', ...data)).stdout).toBe('Removed my-farm and its 1 release.\n');
    expect((await cli('list', ...data)).stdout).toContain('has no collections');
  });

  it.each([
    [[], 2, 'Usage'],
    [['ingets'], 2, 'Did you mean ingest'],
    [['ingest'], 2, 'missing required argument'],
    [['serve', '--port', 'x'], 2, 'whole number'],
    [['serve', '--port', '0', '--base', 'example.org'], 2, 'cannot be the base URL'],
    [['ingest', 'missing.parquet'], 1, 'Cannot read missing.parquet: there is no such file'],
    [['query', 'missing.rq'], 1, 'no such file'],
    [['remove', 'x'], 1, 'has no collection "x"'],
  ])('answers %j with exit code %i', async (args, code, message) => {
    const result = await cli(...args);
    expect(result).toMatchObject({ code, stderr: expect.stringContaining(message) });
    expect(result.stderr).not.toMatch(/\n +at /);
  });

  it('gives each command help with an example', async () => {
    const commands = Array.from(
      (await cli('--help')).stdout.matchAll(/^ {2}(\w+) \[options\]/gm),
      (match) => match[1]!,
    );
    expect(commands).toEqual(expect.arrayContaining(['serve', 'ingest', 'list', 'remove', 'query']));
    for (const command of commands)
      expect((await cli(command, '--help')).stdout).toMatch(new RegExp(`Example:\n  fieldgraph ${command}`));
  });
});

describe('serve', () => {
  it('publishes a file with one command, takes options from the environment, and stops cleanly', async () => {
    const env = { ...process.env, FIELDGRAPH_PORT: '0', FIELDGRAPH_DATA: newData() };
    const { url, printed, child, ended } = await spawnServer(process.execPath, [BIN, 'serve', tempFile(squares(3))], {
      env,
    });
    expect((await get(/A field +(\S+)/.exec(printed)![1]!)).status).toBe(200);
    expect(await select(url, 'SELECT ?f { ?f a fg:Field }')).toHaveLength(3);
    child.kill('SIGTERM');
    expect(await ended).toEqual([0, null]);
  });

  it('has a demo of two collections that say they are made up', async () => {
    const { url } = await spawnServer(process.execPath, [BIN, 'serve', '--demo', '--port', '0']);
    expect(
      await select(url, 'SELECT ?title ?n { ?c a fg:Collection ; dct:title ?title ; fg:fieldCount ?n } ORDER BY ?n'),
    ).toEqual([
      { title: 'Made-up fields of a valley', n: '1200' },
      { title: 'Made-up fields of a plain', n: '2400' },
    ]);
  });

  it('says that the port is taken before it ingests anything', async () => {
    const other = createServer().listen(0, '127.0.0.1');
    await once(other, 'listening');
    const data = newData();
    const result = await cli('serve', tempFile(squares(1)), '--data', data, '--port', String(portOf(other)));
    other.close();
    expect(result).toMatchObject({ code: 1, stderr: expect.stringMatching(/Port \d+ is taken.*--port/) });
    expect(existsSync(data)).toBe(false);
  });
});
