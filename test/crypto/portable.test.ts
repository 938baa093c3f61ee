// The suites of the symmetric calls again, as they run where there is no `node:crypto`.

import { describe } from 'vitest';
import { forcePortableCrypto } from '../../src/crypto/runtime.ts';

forcePortableCrypto(true);

describe('seal', () => import('./seal.test.ts'));
describe('cipher', () => import('./cipher.test.ts'));
describe('modes', () => import('./modes.test.ts'));
describe('legacy', () => import('./legacy.test.ts'));
describe('hash', () => import('./hash.test.ts'));
describe('mac', () => import('./mac.test.ts'));
describe('kdf', () => import('./kdf.test.ts'));
