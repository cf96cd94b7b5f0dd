import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readdirSync, readFileSync, utimesSync, watch } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, it } from 'vitest';
import { seededRandom } from '../../src/demo/farmland.js';
import { check } from '../../src/index.js';
import { packageFile } from '../../src/package.js';
import { squares, tempFile, tempFolder } from '../support/files.js';
import { runs } from '../support/mutations.js';
import { BIN, cli, contentOf, ingestContent, output, stored } from '../support/product.js';

it('an ingest that is killed at any moment leaves the old release or the new one, and nothing else after the next', {
  timeout: 3_600_000,
}, async () => {
  const { data } = await ingestContent(squares(3000));
  const [random, files] = [seededRandom(1), [tempFile(squares(3001)), tempFile(squares(3000))]];
  const fields = () => stored(data).fields!.fields.length;
  const began = performance.now();
  await cli('ingest', files[0]!, '--data', data);
  const whole = performance.now() - began;
  const outcomes = new Set<unknown>();
  for (let round = 0; round < runs(6); round++) {
    const child = spawn(process.execPath, [BIN, 'ingest', files[fields() - 3000]!, '--data', data], {
      stdio: 'ignore',
    });
    const ended = once(child, 'exit');
    // Half of the kills come within the few milliseconds in which the catalogue is switched.
    const watcher = watch(data);
    const switching = new Promise((resolve) =>
      watcher.on('change', (_, name) => name === 'pending' && resolve(sleep(random() * 60))),
    );
    await Promise.race([ended, round % 2 ? switching : sleep(random() * whole)]);
    child.kill('SIGKILL');
    watcher.close();
    outcomes.add((await ended)[1]);
    expect(check(data).problems).toEqual([]);
    expect([3000, 3001]).toContain(fields());
  }
  expect(outcomes).toContain('SIGKILL');
  for (const name of existsSync(join(data, 'work')) ? readdirSync(join(data, 'work')) : [])
    utimesSync(join(data, 'work', name), 0, 0);
  await ingestContent(squares(5), { data });
  expect([check(data).notes, readdirSync(data).sort()]).toEqual([
    [],
    ['cache', 'catalogue.json', 'catalogue.spare.json', 'lock', 'releases'],
  ]);
});

it('several processes that ingest at once each get their release', async () => {
  const { data } = await ingestContent(squares(1));
  const results = await Promise.all(
    ['fields', 'fields', 'other'].map((slug, i) =>
      cli('ingest', tempFile(squares(500 + i)), '--collection', slug, '--data', data),
    ),
  );
  const { collections } = JSON.parse((await cli('list', '--json', '--data', data)).stdout);
  expect([results.map(({ code }) => code), collections.map(({ releases }) => releases.length), check(data).ok]).toEqual(
    [[0, 0, 0], [3, 1], true],
  );
});

it('a full disk is named as the cause at every stage, and nothing is lost or left', async () => {
  const { data } = await ingestContent(squares(100));
  const [disk, file] = [tempFolder(), tempFile(squares(3000))];
  // A small file system that only this test's own processes see.
  const script = `fieldgraph() { node "$BIN" "$@" --data "$DISK/data"; }
    mount -t tmpfs -o size=16m tmpfs "$DISK" && cp -R "$DATA" "$DISK/data" || exit
    for free in 0 400 1200; do
      mount -o remount,size=$(($(du -sk "$DISK" | cut -f1) + free))k "$DISK"
      fieldgraph ingest "$FILE" 2>&1 | tail -n 1
    done
    mount -o remount,size=$(du -sk "$DISK" | cut -f1)k "$DISK"
    fieldgraph ingest "$FILE" --chunk 1/2 2>&1 | tail -n 1
    mount -o remount,size=$(($(du -sk "$DISK" | cut -f1) + 8))k "$DISK"
    fieldgraph export fields --output "$DISK/out.ttl" 2>&1
    fieldgraph check && diff -r "$DATA" "$DISK/data" && ls "$DISK"`;
  const env = { ...process.env, BIN, DISK: disk, DATA: data, FILE: file };
  expect(
    (await output('unshare', ['--map-root-user', '--mount', 'bash', '-c', script], { env })).trim().split('\n'),
  ).toEqual([
    ...Array(5).fill(expect.stringContaining('The disk is full')),
    expect.stringContaining('is whole'),
    'data',
  ]);
});

it('the documented backup, taken while ingests run, restores to a whole data folder', async () => {
  const { data } = await ingestContent(squares(100));
  const backup = join(tempFolder(), 'backup');
  const block = /## Backup.*?```sh\n(.*?)```/s.exec(readFileSync(packageFile('docs/operation.md'), 'utf8'))![1]!;
  const script = `fieldgraph() { node "${BIN}" "$@"; }\n${block.replaceAll('/srv/fieldgraph', data).replaceAll('/backup/fieldgraph', backup)}`;
  await Promise.all([output('bash', ['-ec', script]), ingestContent(squares(200), { data, collection: 'other' })]);
  expect([check(backup).ok, contentOf(backup).fields]).toEqual([true, contentOf(data).fields]);
});
