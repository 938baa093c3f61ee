// Compiled against the packed package, and never run.

import { attempt, type Bytes, type ErrorCode, xor } from 'hardbytes';
import { codex32 } from 'hardbytes/backup';
import { bech32 } from 'hardbytes/bech32';
import { ByteArray } from 'hardbytes/bytes';
import { base64, encodeStream, hex } from 'hardbytes/codecs';
import { TextDecoder } from 'hardbytes/encoding';
import { Secret } from 'hardbytes/secret';
import { utf8 } from 'hardbytes/text';

const key: Bytes = hex.with({ prefix: '0x' }).decode('0xc0ffee');
const seed = Secret.random(16);
const results = [key, xor(key, ByteArray.fromHex('010203')), bech32.decode('').bytes, utf8.toBytes('')];
for (const bytes of [...results, seed.expose()]) crypto.subtle.digest('SHA-256', bytes);
seed.use((view) => crypto.subtle.importKey('raw', view, 'AES-GCM', false, ['encrypt']));

new Blob([key]).stream().pipeThrough(encodeStream(base64));
export const text: string = new TextDecoder('shift_jis').decode(key);
export const shares: Secret[] = codex32.split(seed, { id: 'test', threshold: 2, count: 3 });

const result = attempt(() => hex.decode('zz'));
export const outcome: Bytes | ErrorCode = result.ok ? result.value : result.error.code;

// @ts-expect-error: a string is not bytes, which shows that the types did not fall back to `any`
hex.encode('c0ffee');
