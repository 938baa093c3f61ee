// The suites of the symmetric calls again, as they run where there is no `node:crypto`.

import { describe, expect, it } from 'vitest';
import { forcePortableCrypto } from '../../src/crypto/runtime.ts';
import { inChild } from './support.ts';

forcePortableCrypto(true);

describe('seal', () => import('./seal.test.ts'));
describe('cipher', () => import('./cipher.test.ts'));
describe('modes', () => import('./modes.test.ts'));
describe('legacy', () => import('./legacy.test.ts'));
describe('hash', () => import('./hash.test.ts'));
describe('mac', () => import('./mac.test.ts'));
describe('kdf', () => import('./kdf.test.ts'));

it('names the missing timer when an asynchronous derivation cannot yield', () => {
  const source = `
    import { pbkdf2Async } from 'hardbytes/crypto';
    const load = process.getBuiltinModule;
    process.getBuiltinModule = (name) => (name === 'node:crypto' ? undefined : load(name));
    globalThis.setTimeout = globalThis.scheduler = undefined;
    const options = { salt: 's', iterations: 1e6, length: 32 };
    const { code, message } = await pbkdf2Async('sha256', Uint8Array.of(1), options).catch((error) => error);
    console.log(JSON.stringify([code, message]));`;
  expect(inChild([], source)).toEqual(['unsupported', expect.stringContaining('no setTimeout')]);
});
