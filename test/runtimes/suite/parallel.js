import { same } from './assert.js';

/** Long enough for the workers. */
const LENGTH = 0x10_0002;

const shared = (length, fill = 0) => new Uint8Array(new SharedArrayBuffer(length)).fill(fill);

export const parallel = {
  async 'short input'({ xorAsync }) {
    same(await xorAsync(shared(2, 0x0f), shared(2, 0xff)), [0xf0, 0xf0]);
  },
  async 'bytes on workers'({ equalsAsync, xorAsync }) {
    const [a, b] = [shared(LENGTH, 0x0f), shared(LENGTH, 0xff)];
    same(await xorAsync(a, b), shared(LENGTH, 0xf0));
    same([await equalsAsync(a, a), await equalsAsync(a, b)], [true, false]);
  },
  async 'codecs on workers'({ decodeIntoAsync, encodeIntoAsync }, load) {
    const { attempt, hex } = await load('hardbytes');
    const [bytes, text, out] = [shared(LENGTH / 2, 0xaa), shared(LENGTH), shared(LENGTH / 2)];
    same(await encodeIntoAsync(hex, bytes, text), LENGTH);
    same(text, shared(LENGTH, 0x61));
    same(await decodeIntoAsync(hex, text, out), LENGTH / 2);
    same(out, bytes);
    text[700_001] = 0x7a;
    const { error } = await attempt(() => decodeIntoAsync(hex, text, out));
    same([error.code, error.position, out.includes(0xaa)], ['invalid-character', 700_001, false]);
  },
};
