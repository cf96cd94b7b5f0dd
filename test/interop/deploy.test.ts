import { mkdirSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, it } from 'vitest';
import { parseAllDocuments } from 'yaml';
import { packageFile } from '../../src/package.js';
import { squares, tempFolder } from '../support/files.js';
import { useNativeOxigraph } from '../support/outside.js';
import { BIN, output, select, spawnServer } from '../support/product.js';

const manifests = (name: string) =>
  parseAllDocuments(readFileSync(packageFile(`deploy/kubernetes/${name}.yaml`), 'utf8')).map((document) =>
    document.toJS(),
  );

it("the Kubernetes manifests' commands, run as plain processes, publish a source, and the server writes nothing", async () => {
  useNativeOxigraph();
  const volume = tempFolder();
  const env = {
    ...process.env,
    ...JSON.parse(JSON.stringify(manifests('volume')[1].data).replaceAll('/volume', volume)),
  };
  mkdirSync(dirname(env.SOURCE));
  writeFileSync(env.SOURCE, JSON.stringify(squares(20)));
  const command = ({ spec }, INDEX = 0) => [
    BIN,
    ...spec.template.spec.containers[0].args.map((arg: string) =>
      arg.replace('/volume', volume).replace(/\$\((\w+)\)/g, (_, name) => ({ ...env, INDEX })[name]),
    ),
  ];
  for (const [job] of ['ingest', 'join', 'sync', 'h3'].map(manifests))
    await Promise.all(
      Array.from({ length: job.spec.completions ?? 1 }, (_, index) =>
        output(process.execPath, command(job, index), { env }),
      ),
    );
  expect(
    readdirSync(join(volume, 'h3'), { recursive: true }).filter((name) => String(name).endsWith('.parquet')),
  ).toHaveLength(8);

  const files = () =>
    readdirSync(volume, { recursive: true, encoding: 'utf8' }).map((name) => [
      name,
      statSync(join(volume, name)).mtimeMs,
    ]);
  const before = files();
  const { url } = await spawnServer(process.execPath, [...command(manifests('serve')[0]), '--port', '0'], { env });
  expect(await select(url, 'SELECT (COUNT(*) AS ?n) { ?f a fg:Field }')).toEqual([{ n: '20' }]);
  expect(files()).toEqual(before);
});
