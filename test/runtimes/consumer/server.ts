// Compiled against the packed package, and never run.

import { webcrypto } from 'node:crypto';
import { type Bytes, base64, hex, type Secret } from 'hardbytes';
import { cipher, generateKeyPair, seal, sign } from 'hardbytes/crypto';
import { guardedMemory } from 'hardbytes/guarded';
import { readSecret } from 'hardbytes/io';

using key: Secret = readSecret('app.key', { codec: hex, memory: guardedMemory() });
const box: Bytes = seal(key, Buffer.from('message'));
webcrypto.subtle.digest('SHA-256', box);
export const signature: string = base64.encode(sign(generateKeyPair('ed25519').privateKey, box));

// @ts-expect-error: GCM needs its tag, which shows that the types did not fall back to `any`
cipher('aes-256-gcm').decrypt(box, { key, iv: box });
