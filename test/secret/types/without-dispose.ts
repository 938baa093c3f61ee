import { Secret } from 'hardbytes/secret';

const secret = Secret.random(32);
secret.borrow().release();
secret.wipe();

// @ts-expect-error: proves that this program is compiled without the symbol
secret[Symbol.dispose]();
