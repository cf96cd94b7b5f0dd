import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { freePort } from '../src/ports.js';
import { fusekiCommand, JENA } from '../test/support/maven.js';
import { type Endpoint, scratch, startServer } from './harness.js';

export { JENA };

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
  const sparql = `http://127.0.0.1:${port}/data`;
  const command = fusekiCommand(['--port', String(port), '--conf', 'config.ttl'], { geosparql: true });
  return { ...(await startServer(command, `${sparql}?query=ASK%7B%7D`, folder)), sparql };
}
