// Checks of the codecs, byte operations and bech32. Each is given its import path's exports.

import answers from './answers.js';
import { forEach, same, sameBytes, through, throws } from './assert.js';
import { digestOf, LENGTHS, SHORT_LENGTHS, sample } from './samples.js';

const replaceAt = (text, at, character) => text.slice(0, at) + character + text.slice(at + 1);

const sweep = (lengths) => (codecs, name, digests) => {
  const codec = codecs[name];
  for (const [index, length] of lengths.entries()) {
    const bytes = sample(length);
    const text = codec.encode(bytes);
    same(digestOf(text), digests[index]);
    sameBytes(codec.decode(text), bytes);
    const room = new Uint8Array(codec.maxEncodedLength(length));
    same(codec.encodeInto(bytes, room), text.length);
    same(room.subarray(0, codec.decodeInto(room.subarray(0, text.length), room)), bytes);
    if (length < 3 || length > 5000) continue;
    // Natives skip blanks, and cut U+0141 to its low byte, which is "A".
    const at = text.length >> 1;
    for (const bad of 'Ł \né') throws(() => codec.decode(replaceAt(text, at, bad)), 'invalid-character', at);
  }
};

export const codecs = {
  ...forEach(answers.blocks, '', sweep(LENGTHS)),
  ...forEach(answers.positional, '', sweep(SHORT_LENGTHS)),
  'one spelling'({ base64, base64url, hex }) {
    for (const start of ['', 'AAAA'.repeat(20), 'AAAA'.repeat(2000)]) {
      for (const end of ['QR==', 'QUJ=', 'Q!Q=', 'QQ ==', 'QQ', 'QQ=', 'QQ==QQ==', '-_-_'])
        same(base64.tryDecode(start + end), undefined);
      same(base64url.tryDecode(`${start}+/+/`), undefined);
      throws(() => hex.decode(`${start}c0ffee1`), 'invalid-length');
    }
  },
  options({ base32, base64, hex }) {
    same(hex.with({ prefix: '0x' }).decode('0xC0'), [0xc0]);
    same(base64.with({ whitespace: 'ignore' }).decode('aGVs\r\nbG8='), base32.decode('NBSWY3DP'));
  },
  base58check({ base58check }) {
    same(base58check.encode(sample(32)), answers.base58check);
    throws(() => base58check.decode(`1${answers.base58check}`), 'invalid-checksum');
  },
  async streams({ base64, decodeStream, encodeStream }) {
    const bytes = sample(100);
    const text = await through(encodeStream(base64), [bytes.subarray(0, 7), bytes.subarray(7)]);
    same(text.map((chunk) => String.fromCharCode(...chunk)).join(''), base64.encode(bytes));
    same(
      (await through(decodeStream(base64), text)).flatMap((chunk) => [...chunk]),
      bytes,
    );
  },
};

export const bytes = {
  'xor, equals and compare'({ xor, equals, compare }) {
    for (const length of LENGTHS.slice(1)) {
      const [a, b] = [sample(length), sample(length + 1).subarray(1)];
      sameBytes(
        xor(a, b),
        a.map((byte, i) => byte ^ b[i]),
      );
      const other = a.slice();
      same(equals(a, other), true);
      other[length - 1] ^= 1;
      same(equals(a, other), false);
      same(compare(a, other), a[length - 1] & 1 ? 1 : -1);
    }
    throws(() => xor(sample(2), sample(1)), 'invalid-length');
  },
  'shifts and BigInt'({ fromBigInt, popCount, shiftLeft, toBigInt }) {
    for (const length of SHORT_LENGTHS.slice(1)) {
      const value = sample(length).reduce((sum, byte) => sum * 256n + BigInt(byte), 0n);
      same(toBigInt(sample(length)), value);
      same(popCount(sample(length)), value.toString(2).replace(/0/g, '').length);
      same(shiftLeft(sample(length), 3), fromBigInt(BigInt.asUintN(8 * length, value << 3n), { length }));
    }
  },
  'search and reverse'({ indexOf, reverse }) {
    const haystack = sample(5000);
    same(indexOf(haystack, haystack.subarray(4321, 4330)), 4321);
    sameBytes(reverse(haystack), haystack.slice().reverse());
  },
  ByteArray({ ByteArray }) {
    same(ByteArray.fromHex('ff00').xor(Uint8Array.of(15, 15)).toHex(), 'f00f');
  },
  randomBytes({ randomBytes }) {
    same(new Set(randomBytes(100_000).subarray(70_000)).size, 256);
  },
};

export const bech32 = {
  ...forEach(answers.bech32, '', (formats, name, digests) => {
    const [format, limit] = [formats[name], 1000];
    for (const [index, length] of SHORT_LENGTHS.entries()) {
      const text = format.encode('key', sample(length), { limit });
      same(digestOf(text), digests[index]);
      sameBytes(format.decode(text.toUpperCase(), { limit }).bytes, sample(length));
      const damaged = replaceAt(text, 5, text[5] === 'q' ? 'p' : 'q');
      throws(() => format.decode(damaged, { limit }), 'invalid-checksum');
      throws(() => format.decode(replaceAt(text, 5, 'š'), { limit }), 'invalid-character', 5);
    }
  }),
  'addresses and repair'({ bech32m, cashaddr, segwit }) {
    const { address } = answers;
    same(segwit.encode({ prefix: 'bc', version: 1, program: sample(32) }), address);
    const damaged = replaceAt(address, 20, address[20] === 'q' ? 'p' : 'q');
    same(segwit.locateErrors(damaged), [20]);
    same(bech32m.repair(damaged)[0].text, address);
    const cash = cashaddr.encode({ prefix: 'bitcoincash', type: 0, hash: sample(20) });
    sameBytes(cashaddr.decode(cash).hash, sample(20));
  },
};

export const scure = {
  coders({ base58, base64, bech32m, utf8 }) {
    same(digestOf(base64.encode(sample(20))), answers.blocks.base64[20]);
    same(digestOf(base58.encode(sample(20))), answers.positional.base58[20]);
    same(bech32m.fromWords(bech32m.decode(answers.address).words.slice(1)), sample(32));
    same(utf8.encode(utf8.decode('é€😀')), 'é€😀');
  },
};
