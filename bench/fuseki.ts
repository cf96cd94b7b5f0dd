import { existsSync, mkdirSync, renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { CACHE } from './data.js';
import { type Endpoint, freePort, run, scratch, startServer } from './harness.js';

export const JENA = '5.6.0';

const ARTIFACTS = [
  ['org.apache.jena', 'jena-fuseki-main', JENA],
  ['org.apache.jena', 'jena-geosparql', JENA],
  // The command needs it to start. Nothing binds SLF4J to it, so no time goes to logging requests.
  ['org.apache.logging.log4j', 'log4j-core', '2.25.2'],
];

async function install(): Promise<string> {
  const home = join(CACHE, `fuseki-${JENA}`);
  const jars = join(home, 'lib');
  if (existsSync(jars)) return jars;
  mkdirSync(home, { recursive: true });
  const dependencies = ARTIFACTS.map(
    ([group, name, version]) =>
      `<dependency><groupId>${group}</groupId><artifactId>${name}</artifactId><version>${version}</version></dependency>`,
  );
  writeFileSync(
    join(home, 'pom.xml'),
    `<project><modelVersion>4.0.0</modelVersion><groupId>bench</groupId><artifactId>fuseki</artifactId><version>1</version>
      <dependencies>${dependencies.join('')}</dependencies></project>`,
  );
  await run('mvn', ['-q', '-B', 'dependency:copy-dependencies', '-DoutputDirectory=new'], { cwd: home });
  renameSync(join(home, 'new'), jars);
  return jars;
}

/** Fuseki with GeoSPARQL and its spatial index, holding an RDF file in memory. `infer` is RDFS and query rewrite. */
export async function startFuseki(file: string, infer: boolean): Promise<Endpoint> {
  const folder = scratch();
  writeFileSync(
    join(folder, 'config.ttl'),
    `PREFIX fuseki: <http://jena.apache.org/fuseki#>
    PREFIX ja: <http://jena.hpl.hp.com/2005/11/Assembler#>
    PREFIX geosparql: <http://jena.apache.org/geosparql#>
    [] a fuseki:Service ; fuseki:name "data" ; fuseki:endpoint [ fuseki:operation fuseki:query ] ; fuseki:dataset <#geo> .
    <#geo> a geosparql:geosparqlDataset ; geosparql:dataset <#data> ; geosparql:indexEnabled true ;
      geosparql:inference ${infer} ; geosparql:queryRewrite ${infer} .
    <#data> a ja:RDFDataset ;
      ja:defaultGraph [ a ja:MemoryModel ; ja:content [ ja:externalContent <${pathToFileURL(file)}> ] ] .`,
  );
  const port = await freePort();
  const java = ['java', '-Xmx8g', '-Dslf4j.internal.verbosity=ERROR', '-cp', join(await install(), '*')];
  const options = ['--localhost', '--port', String(port), '--conf', 'config.ttl'];
  const sparql = `http://127.0.0.1:${port}/data`;
  const command = [...java, 'org.apache.jena.fuseki.main.cmds.FusekiMainCmd', ...options];
  return { ...(await startServer(command, `${sparql}?query=ASK%7B%7D`, folder)), sparql };
}
