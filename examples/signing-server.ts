// Signs and checks short-lived tokens with a key that stays in guarded memory.
//
//   SIGNING_KEY_FILE=FILE tsx examples/signing-server.ts [PORT]
//
// It gives a token to whoever asks, so it listens on loopback only. A real server would ask for a login first.

import { createServer, type IncomingMessage } from 'node:http';
import type { AddressInfo } from 'node:net';
import { attempt, base64urlnopad, hex, Secret, utf8 } from 'hardbytes';
import { hmac, verifyHmac } from 'hardbytes/crypto';
import { guardedMemory } from 'hardbytes/guarded';
import { readEnvSecret } from 'hardbytes/io';

const LIFETIME_MS = 15 * 60_000;

/** A kind fixes the length, and refuses to be cloned or written out again. */
const SigningKey = Secret.kind('SigningKey', { length: 32 });
type SigningKey = Secret<'SigningKey'>;

interface Claims {
  readonly user: string;
  readonly expires: number;
}

/** The key goes from the file that SIGNING_KEY_FILE names to guarded memory, and is never a string. */
function loadKey(): SigningKey {
  const memory = guardedMemory();
  using read = readEnvSecret('SIGNING_KEY', { codec: hex, memory });
  return SigningKey.take(read, { memory });
}

function issue(key: SigningKey, claims: Claims): string {
  const body = utf8.toBytes(JSON.stringify(claims));
  return [body, hmac('sha256', key, body)].map(base64urlnopad.encode).join('.');
}

/** Decoding is strict, so a token has only one spelling, and a revoked one cannot be respelled. */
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

const [port = '8080'] = process.argv.slice(2);
const loaded = attempt(loadKey);
if (!loaded.ok) {
  console.error(`cannot load SIGNING_KEY: ${loaded.error.message}`);
  process.exit(1);
}
serve(loaded.value, Number(port));
