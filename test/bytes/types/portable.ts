import { ByteArray, concat, not, xor } from 'hardbytes/bytes';

const plain = concat([new Uint8Array(2), ByteArray.zeros(2)]);

export const digest = crypto.subtle.digest('SHA-256', xor(plain, plain, { align: 'left' }));
export const viewed = crypto.subtle.digest('SHA-256', ByteArray.zeros(2).view());
export const owner: ByteArray = not(plain, { out: ByteArray.zeros(4) });
export const chained: string = owner.xor(plain).append(1).notInPlace().toHex();

// @ts-expect-error: without out, the result is a plain array whatever it is assigned to.
export const wrong: ByteArray = xor(plain, plain);
// @ts-expect-error: there is no indexing.
owner[0];
