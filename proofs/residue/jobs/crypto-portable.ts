// The jobs of crypto.ts on the portable back end, as they run where there is no `node:crypto`.

import assert from 'node:assert/strict';
import { attempt } from 'hardbytes';
import { cipher } from 'hardbytes/crypto';
import type { Job, KnownCopy } from '../job.ts';
import { jobs as onOpenssl } from './crypto.ts';

const NEEDS_OPENSSL = /^Node's own|ccm|xts|camellia|^chacha20:|collected$/;

let hidden = false;

/** The library looks for `node:crypto` once, at first need. Only a child calls this, so the parent keeps OpenSSL. */
function hideNodeCrypto(): void {
  if (hidden) return;
  const { getBuiltinModule } = process;
  process.getBuiltinModule = (name: string) => (name === 'node:crypto' ? undefined : getBuiltinModule(name));
  assert.equal(attempt(() => cipher('aes-128-ccm')).ok, false, 'OpenSSL is still in use');
  hidden = true;
}

function knownFor(_name: string): KnownCopy[] {
  return [];
}

export const jobs: Job[] = onOpenssl
  .filter(({ name }) => !NEEDS_OPENSSL.test(name))
  .map((job) => ({
    ...job,
    known: knownFor(job.name),
    run(context): void | Promise<void> {
      hideNodeCrypto();
      return job.run(context);
    },
  }));
