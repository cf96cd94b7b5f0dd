import { copyFileSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { packageFile } from '../../src/package.js';
import { tempFolder } from '../support/files.js';
import { outside } from '../support/outside.js';
import { BIN, get, output, spawnServer } from '../support/product.js';

it("the tutorial's commands publish the Danish Shapefile without its personal columns", async () => {
  const cwd = tempFolder();
  copyFileSync(outside('data/sources/dk/Marker_2026.zip'), join(cwd, 'Marker_2026.zip'));
  const tutorial = readFileSync(packageFile('docs/tutorial.md'), 'utf8');
  let printed = '';
  for (const [, language, block] of tutorial.matchAll(/```(\w+)\n(.*?)```/gs)) {
    if (language === 'yaml') writeFileSync(join(cwd, 'marker.yaml'), block!);
    else {
      const script = `fieldgraph() { node "${BIN}" "$@"; }\n${block!.replace('fieldgraph serve\n', '')}`;
      printed += await output('bash', ['-ec', script], { cwd });
    }
  }
  expect(printed).toMatch(/CVR: the number.*is valid fiboa 0\.3.*100 published.*\(21 rows\)/s);

  const { url } = await spawnServer(process.execPath, [BIN, 'serve', '--port', '0'], { cwd });
  const dump = await (await get(`${url}dump/dk.ttl`)).text();
  expect(dump).toContain('"Græs og kløvergræs uden norm, under 50 % kløver (omdrift)"@da');
  expect(dump).not.toMatch(/42219223|26-0023282/);
});

it('the tutorial on observations prints what it shows, and ends at a chart', async () => {
  const cwd = tempFolder();
  const tutorial = readFileSync(packageFile('docs/tutorial-observations.md'), 'utf8');
  let [printed, url, shown] = ['', '', 0];
  for (const [, language, block] of tutorial.matchAll(/```(\w*)\n(.*?)```/gs)) {
    if (language === 'sparql') writeFileSync(join(cwd, 'below.rq'), block!);
    if (language === '') expect(printed, `output ${++shown}`).toContain(block!.replace(/(\(3 rows\)|\.\.\.)\n$/, ''));
    for (const line of language === 'sh' ? block!.trim().split('\n') : []) {
      const args = [BIN, ...line.split(' ').slice(1)];
      if (args[1] !== 'serve') printed = await output(process.execPath, args, { cwd });
      else {
        const server = await spawnServer(process.execPath, [...args, '--port', '0', '--workers', '1'], { cwd });
        url = server.url;
        if (line.includes('--demo')) await (server.child.kill() && server.ended);
      }
    }
  }
  expect(shown).toBe(3);
  const [field] = /id\/field\/parcels\/\d+/.exec(tutorial)!;
  expect(await (await get(url + field, 'text/html')).text()).toMatch(/<h3>ndvi<.*<polygon.*<title>15 Jun 2025: /s);
});
