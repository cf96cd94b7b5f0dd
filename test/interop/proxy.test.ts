import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { createServer as createSecureServer } from 'node:https';
import { connect } from 'node:net';
import { join } from 'node:path';
import { pipeline } from 'node:stream';
import { expect, it } from 'vitest';
import { later, squares, tempFolder } from '../support/files.js';
import { portOf } from '../support/ports.js';
import { BIN, newData, output, runProgram } from '../support/product.js';

it("an HTTPS download goes through the proxy's tunnel, and only if its certificate is trusted", async () => {
  const [key, cert] = ['key', 'cert'].map((name) => join(tempFolder(), name)) as [string, string];
  const subject = ['-subj', '/CN=made-up', '-addext', 'subjectAltName=IP:127.0.0.1'];
  await output('openssl', ['req', '-x509', '-newkey', 'rsa:2048', '-nodes', '-keyout', key, '-out', cert, ...subject]);
  const origin = createSecureServer({ key: readFileSync(key), cert: readFileSync(cert) }, (_, response) =>
    response.end(JSON.stringify(squares(3))),
  );
  const tunnels: unknown[] = [];
  const proxy = createServer().on('connect', ({ url }, socket) => {
    tunnels.push(url);
    socket.write('HTTP/1.1 200 OK\r\n\r\n');
    pipeline(socket, connect(portOf(origin), '127.0.0.1'), socket, () => {});
  });
  for (const server of [origin, proxy]) {
    await once(server.listen(0, '127.0.0.1'), 'listening');
    later(() => server.close());
  }
  const host = `127.0.0.1:${portOf(origin)}`;
  const ingest = (trusted: object) =>
    runProgram(process.execPath, [BIN, 'ingest', `https://${host}/fields.json`, '--data', newData()], {
      env: { HTTPS_PROXY: `http://127.0.0.1:${portOf(proxy)}`, ...trusted },
    });
  expect((await ingest({ NODE_EXTRA_CA_CERTS: cert })).stdout).toContain('3 published');
  expect((await ingest({})).stderr).toMatch(/self-signed certificate.*NODE_EXTRA_CA_CERTS/);
  expect(tunnels).toEqual([host, host]);
});
