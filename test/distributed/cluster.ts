import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync, openSync, readdirSync, renameSync, writeFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { packageFile } from '../../src/package.js';
import { freePort } from '../../src/ports.js';
import { startProgram } from '../support/engines.js';
import { tempFolder } from '../support/files.js';
import { mavenFolder } from '../support/maven.js';

const [TRINO, ONTOP] = ['476', '5.1.2'];
const LOGS = packageFile('.cache/distributed');

/** Trino needs a newer Java than most systems have first on their PATH. */
function java() {
  const newest = existsSync('/usr/lib/jvm')
    ? readdirSync('/usr/lib/jvm').find((name) => /-(2[4-9]|[3-9]\d)-/.test(name))
    : undefined;
  const program = process.env.FIELDGRAPH_JAVA ?? (newest && join('/usr/lib/jvm', newest, 'bin/java'));
  if (!program) throw new Error('Trino needs Java 24 or later. Name its java in FIELDGRAPH_JAVA.');
  return program;
}

function logged(name: string) {
  mkdirSync(LOGS, { recursive: true });
  const file = openSync(join(LOGS, `${name}.log`), 'w');
  return { stdio: ['ignore', file, file] };
}

/** The server with only the Hive connector, since loading every plugin takes minutes. */
function trinoHome() {
  const folder = mavenFolder(`trino-${TRINO}`, [`io.trino:trino-server:${TRINO}:tar.gz`], false);
  const [home, name] = [join(folder, 'home'), `trino-server-${TRINO}`];
  if (existsSync(home)) return home;
  execFileSync('tar', ['-xzf', `${name}.tar.gz`], { cwd: folder });
  mkdirSync(join(folder, name, 'used'));
  renameSync(join(folder, name, 'plugin/hive'), join(folder, name, 'used/hive'));
  renameSync(join(folder, name), home);
  return home;
}

/** A coordinator that takes no work itself, and a worker, as two processes on loopback. */
export async function startTrino() {
  const [home, metastore, port] = [trinoHome(), tempFolder(), await freePort()];
  const url = `http://127.0.0.1:${port}`;
  const sql = async (query: string) => {
    const rows: unknown[][] = [];
    const headers = { 'x-trino-user': 'test' };
    let page = await (await fetch(`${url}/v1/statement`, { method: 'POST', headers, body: query })).json();
    for (; ; page = await (await fetch(page.nextUri, { headers })).json()) {
      if (page.error) throw new Error(page.error.message);
      rows.push(...(page.data ?? []));
      if (!page.nextUri) return rows;
    }
  };
  const node = async (name: string, own: number, settings: string[]) => {
    const cwd = tempFolder();
    mkdirSync(join(cwd, 'etc/catalog'), { recursive: true });
    const common = [
      `discovery.uri=${url}`,
      `http-server.http.port=${own}`,
      'node.bind-ip=127.0.0.1',
      'node.internal-address=127.0.0.1',
      `plugin.dir=${home}/used`,
      'node.environment=test',
      `node.id=${name}`,
    ];
    writeFileSync(join(cwd, 'etc/config.properties'), [...common, ...settings].join('\n'));
    writeFileSync(
      join(cwd, 'etc/catalog/lake.properties'),
      [
        'connector.name=hive',
        'hive.metastore=file',
        `hive.metastore.catalog.dir=local://${metastore}`,
        'fs.native-local.enabled=true',
        'local.location=/',
      ].join('\n'),
    );
    const options = [
      '-Xmx4g',
      '-XX:+UseG1GC',
      '-XX:TieredStopAtLevel=1',
      '-XX:ReservedCodeCacheSize=256M',
      '-Djdk.attach.allowAttachSelf=true',
      '--enable-native-access=ALL-UNNAMED',
      '-Dconfig=etc/config.properties',
    ];
    const ready = async () =>
      (await sql("SELECT node_id FROM system.runtime.nodes WHERE state = 'active'")).flat().includes(name);
    await startProgram([java(), ...options, '-cp', `${home}/lib/*`, 'io.trino.server.TrinoServer'], ready, {
      cwd,
      ...logged(name),
    });
  };
  await Promise.all([
    node('coordinator', port, ['coordinator=true', 'node-scheduler.include-coordinator=false']),
    node('worker', await freePort(), ['coordinator=false']),
  ]);
  return { jdbc: `jdbc:trino://127.0.0.1:${port}/lake/fieldgraph`, sql };
}

export async function startOntop(lake: string, jdbc: string) {
  const modules = ['rdf4j', 'system-sql-owlapi', 'rdb', 'mapping-sql-all', 'mapping-owlapi'];
  const jars = mavenFolder(`ontop-${ONTOP}`, [
    ...modules.map((name) => `it.unibz.inf.ontop:ontop-${name}:${ONTOP}`),
    ...[
      'queryresultio-sparqljson',
      'queryresultio-sparqlxml',
      'queryresultio-text',
      'rio-turtle',
      'repository-sail',
    ].map((name) => `org.eclipse.rdf4j:rdf4j-${name}:4.2.4`),
    `io.trino:trino-jdbc:${TRINO}`,
  ]);
  // This old jar has other versions of classes that RDF4J 4 has too.
  const classes = readdirSync(jars)
    .filter((name) => !name.startsWith('rdf4j-util-2'))
    .map((name) => join(jars, name));
  const port = await freePort();
  const url = `http://127.0.0.1:${port}/sparql` as const;
  const command = [
    'java',
    '-XX:TieredStopAtLevel=1',
    '-Xss16m',
    '-cp',
    classes.join(delimiter),
    packageFile('test/distributed/Lake.java'),
    lake,
    jdbc,
    String(port),
  ];
  return { url, ...(await startProgram(command, async () => (await fetch(url)).status > 0, logged('ontop'))) };
}
