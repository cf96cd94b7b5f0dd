// Oxigraph with nothing added: loads an N-Triples file, then answers queries that are posted to it.
import { createReadStream } from 'node:fs';
import { createServer } from 'node:http';
import { text } from 'node:stream/consumers';
import { Store } from 'oxigraph';

const RESULTS = 'application/sparql-results+json';
const [file = '', port] = process.argv.slice(2);

const store = new Store();
let rest = '';
for await (const chunk of createReadStream(file, { encoding: 'utf8', highWaterMark: 2 ** 23 })) {
  const lines = rest + chunk;
  const end = lines.lastIndexOf('\n') + 1;
  store.load(lines.slice(0, end), { format: 'application/n-triples', no_transaction: true });
  rest = lines.slice(end);
}

createServer(async (request, response) => {
  try {
    const body = store.query((await text(request)) || 'ASK {}', { results_format: RESULTS });
    response.setHeader('content-type', RESULTS).end(body);
  } catch (error) {
    response.writeHead(400).end(String(error));
  }
}).listen(Number(port), '127.0.0.1');
