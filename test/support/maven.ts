import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync, renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { packageFile } from '../../src/package.js';
import { tryLock } from '../../src/store/sqlite.js';

/** A folder with these artifacts from Maven Central and all that they need. Each is `group:name:version`, perhaps with `:type`. */
export function mavenFolder(name: string, artifacts: string[], transitive = true): string {
  const home = packageFile(`.cache/maven/${name}`);
  const files = join(home, 'lib');
  if (existsSync(files)) return files;
  mkdirSync(home, { recursive: true });
  // Test files run side by side, and Maven does not lock what it downloads.
  const unlock = tryLock(packageFile('.cache/maven/lock'), 1_800_000)!;
  try {
    if (!existsSync(files)) download(home, name, artifacts, transitive);
  } finally {
    unlock();
  }
  return files;
}

function download(home: string, name: string, artifacts: string[], transitive: boolean): void {
  const dependencies = artifacts.map((artifact) => {
    const [group, id, version, type = 'jar'] = artifact.split(':');
    const alone = transitive
      ? ''
      : '<exclusions><exclusion><groupId>*</groupId><artifactId>*</artifactId></exclusion></exclusions>';
    return `<dependency><groupId>${group}</groupId><artifactId>${id}</artifactId><version>${version}</version><type>${type}</type>${alone}</dependency>`;
  });
  writeFileSync(
    join(home, 'pom.xml'),
    `<project><modelVersion>4.0.0</modelVersion><groupId>test</groupId><artifactId>${name}</artifactId><version>1</version>
      <dependencies>${dependencies.join('')}</dependencies></project>`,
  );
  execFileSync('mvn', ['-q', '-B', 'dependency:copy-dependencies', '-DoutputDirectory=new'], {
    cwd: home,
    stdio: ['ignore', 2, 2],
  });
  renameSync(join(home, 'new'), join(home, 'lib'));
}

export const JENA = '5.6.0';

/** The command that starts Fuseki. Nothing binds SLF4J to the logger that it needs, so no time goes to logging requests. */
export function fusekiCommand(options: string[], { geosparql = false } = {}): string[] {
  const jars = mavenFolder(`fuseki-${geosparql ? '' : 'plain-'}${JENA}`, [
    `org.apache.jena:jena-fuseki-main:${JENA}`,
    ...(geosparql ? [`org.apache.jena:jena-geosparql:${JENA}`] : []),
    'org.apache.logging.log4j:log4j-core:2.25.2',
  ]);
  return [
    'java',
    '-Xmx8g',
    '-Dslf4j.internal.verbosity=ERROR',
    '-cp',
    join(jars, '*'),
    'org.apache.jena.fuseki.main.cmds.FusekiMainCmd',
    '--localhost',
    ...options,
  ];
}
