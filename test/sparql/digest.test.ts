import { hash } from 'node:crypto';
import { expect, it } from 'vitest';
import { digestSigner } from '../../src/sparql/engines/remote/digest.js';

const ACCOUNT = { user: 'Zoë', password: 'made-up' };

function parametersOf(header: string) {
  return Object.fromEntries(
    [...header.matchAll(/(\w+)=(?:"([^"]*)"|([^,]*))/g)].map(([, name, a, b]) => [name, a ?? b]),
  );
}

it.each([
  ['MD5', 'md5'],
  ['SHA-256', 'sha256'],
])('a challenge for %s among others is answered as RFC 7616 says', (algorithm, name) => {
  const challenge = `Basic realm="x", Digest algorithm=NEW, nonce="0", Digest realm="a, b", qop="auth-int, auth", algorithm=${algorithm}, nonce="n=", opaque="o"`;
  const sign = digestSigner(challenge, ACCOUNT)!;
  for (const nc of ['00000001', '00000002']) {
    const sent = parametersOf(sign('PUT', 'http://127.0.0.1/data?graph=g'));
    const parts = [hash(name, 'Zoë:a, b:made-up'), 'n=', nc, sent.cnonce, 'auth', hash(name, 'PUT:/data?graph=g')];
    expect(sent).toMatchObject({ uri: '/data?graph=g', opaque: 'o', nc, response: hash(name, parts.join(':')) });
  }
});

it.each(['Basic realm="Digest nonce=1"', 'Digest nonce="n", qop="auth-int"', ''])(
  '%j cannot be answered',
  (challenge) => {
    expect(digestSigner(challenge, ACCOUNT)).toBeUndefined();
  },
);
