// The jobs of crypto.ts on the portable back end, as they run where there is no `node:crypto`.

import assert from 'node:assert/strict';
import { attempt } from 'hardbytes';
import { cipher } from 'hardbytes/crypto';
import type { Job, KnownCopy } from '../job.ts';
import { jobs as onOpenssl } from './crypto.ts';

/** The jobs about OpenSSL's own memory, and those for ciphers that noble lacks. */
const NEEDS_OPENSSL = /^Node's own|collected$|in pieces of 8|ccm|xts|camellia|^chacha20:/;

let hidden = false;

/** The library looks for `node:crypto` once, at first need. Only a child calls this, so the parent keeps OpenSSL. */
function hideNodeCrypto(): void {
  if (hidden) return;
  const { getBuiltinModule } = process;
  process.getBuiltinModule = (name: string) => (name === 'node:crypto' ? undefined : getBuiltinModule(name));
  assert.equal(attempt(() => cipher('aes-128-ccm')).ok, false, 'OpenSSL is still in use');
  hidden = true;
}

function copies(needles: readonly string[], reason: string): KnownCopy[] {
  return needles.map((needle) => ({ needle, reason }));
}

const LEFT = 'noble leaves a copy of a short array on the moving heap';
const MOVED = "a collection during the call moves noble's short arrays before it wipes them";
const IN_HMAC = ['key', 'result', 'extracted key', 'right tag'];

/** The copies that are known, by the names of their jobs. */
const KNOWN: readonly (readonly [RegExp, KnownCopy[]])[] = [
  [/blake3Mac/i, copies(['key'], LEFT)],
  [/(hmac|pbkdf2) with blake2s256/i, copies(['key, XOR 36'], LEFT)],
  [/wrap.* of \d\d$|^scrypt/, copies(['result'], LEFT)],
  [/hmac|hkdf|pbkdf2|scrypt/i, copies(IN_HMAC, MOVED)],
  [/chacha20/, copies(['key', 'one-time key'], MOVED)],
];

const portable: Job[] = onOpenssl
  .filter(({ name }) => !NEEDS_OPENSSL.test(name))
  .map((job) => ({
    ...job,
    known: KNOWN.flatMap(([names, known]) => (names.test(job.name) ? known : [])),
    run(context): void | Promise<void> {
      hideNodeCrypto();
      return job.run(context);
    },
  }));

const control: Job[] = portable
  .filter(({ name }) => name === 'blake3Mac')
  .map((job) => ({
    ...job,
    name: "noble's own copy of BLAKE3's key",
    mustFind: ['key'],
    conditions: ['cold'],
  }));

export const jobs: Job[] = [...control, ...portable];
