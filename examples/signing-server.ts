// Signs and checks short-lived tokens with a key that stays in guarded memory.
//
//   tsx examples/signing-server.ts KEY_FILE [PORT]
//
// It gives a token to whoever asks, so it listens on loopback only. A real server would ask for a login first.

import { existsSync } from 'node:fs';
import { createServer, type IncomingMessage } from 'node:http';
import type { AddressInfo } from 'node:net';
import { attempt, base64urlnopad, hex, Secret, utf8 } from 'hardbytes';
import { hmac, verifyHmac } from 'hardbytes/crypto';
import { guardedMemory } from 'hardbytes/guarded';
import { readSecret, writeSecret } from 'hardbytes/io';

const LIFETIME_MS = 15 * 60_000;

/** A kind fixes the length, and refuses to be cloned or written out again. */
const SigningKey = Secret.kind('SigningKey', { length: 32 });
type SigningKey = Secret<'SigningKey'>;

interface Claims {
  readonly user: string;
  readonly expires: number;
}

/** The key goes from the file to guarded memory, and is never a string. The first start makes it. */
function loadKey(path: string): SigningKey {
  const memory = guardedMemory();
  if (!existsSync(path)) {
    using made = Secret.random(32, { memory });
    writeSecret(path, made, { codec: hex });
  }
  using read = readSecret(path, { codec: hex, memory });
  return SigningKey.take(read, { memory });
}

function issue(key: SigningKey, claims: Claims): string {
  const body = utf8.toBytes(JSON.stringify(claims));
  return [body, hmac('sha256', key, body)].map(base64urlnopad.encode).join('.');
}

/** Decoding is strict, so a token has one spelling, and a list of revoked ones could not be dodged. */
function check(key: SigningKey, token: string): Claims | undefined {
  const [body, mac, ...extra] = token.split('.', 3).map(base64urlnopad.tryDecode);
  if (!body || !mac || extra.length > 0 || !verifyHmac('sha256', key, body, mac)) return undefined;
  const claims: Claims = JSON.parse(utf8.fromBytes(body));
  return claims.expires > Date.now() ? claims : undefined;
}

function answer(key: SigningKey, { method, url = '', headers }: IncomingMessage): [number, object] {
  const user = /^\/tokens\/([\w-]{1,64})$/.exec(url)?.[1];
  if (method === 'POST' && user)
    return [201, { token: issue(key, { user, expires: Date.now() + LIFETIME_MS }) }];
  if (method !== 'GET' || url !== '/whoami') return [404, { error: 'POST /tokens/NAME, or GET /whoami' }];
  const claims = check(key, headers.authorization?.replace(/^Bearer /i, '') ?? '');
  return claims ? [200, claims] : [401, { error: 'the token is missing, forged or out of date' }];
}

function serve(key: SigningKey, port: number): void {
  const server = createServer({ requestTimeout: 10_000 }, (request, response) => {
    const [status, body] = answer(key, request);
    response.writeHead(status, { 'Content-Type': 'application/json' }).end(`${JSON.stringify(body)}\n`);
  });
  server.listen(port, '127.0.0.1', () => {
    const granted = Object.entries(key.protections).flatMap(([name, holds]) => (holds ? [name] : []));
    console.log(`${key}: ${granted.join(', ')}`);
    console.log(`listening on http://127.0.0.1:${(server.address() as AddressInfo).port}`);
  });
  for (const signal of ['SIGINT', 'SIGTERM']) {
    process.on(signal, () => server.close().closeAllConnections());
  }
  process.once('exit', () => {
    key.wipe();
    console.log('key wiped');
  });
}

const [path, port = '8080'] = process.argv.slice(2);
if (path === undefined) {
  console.error('usage: signing-server.ts KEY_FILE [PORT]');
  process.exit(2);
}
const loaded = attempt(() => loadKey(path));
if (!loaded.ok) {
  console.error(`cannot load the key: ${loaded.error.message}`);
  process.exit(1);
}
serve(loaded.value, Number(port));
