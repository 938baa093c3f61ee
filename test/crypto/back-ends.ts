import { afterEach, beforeEach, describe } from 'vitest';
import { forcePortableCrypto } from '../../src/crypto/runtime.ts';

/** Runs the tests in `body` as on a server, and again as in a runtime without `node:crypto`. */
export function onBothBackends(name, body) {
  describe.each(['server', 'portable'])(`${name} [%s]`, (backend) => {
    beforeEach(() => forcePortableCrypto(backend === 'portable'));
    afterEach(() => forcePortableCrypto(false));
    body(backend);
  });
}
