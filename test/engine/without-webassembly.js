// Takes the string calls through each stage of their routes, with short and long input, good and bad, and compares them
// with the constant-time forms. It prints the cases that differ.

import { base16, base32, base32crockford, base58, base64, base64urlnopad, hex } from 'hardbytes/codecs';
import { utf8 } from 'hardbytes/text';

const wrong = [];
const sample = (length) => Uint8Array.from({ length }, (_, i) => (i < length % 3 ? 0 : i * 167 + length));

function verdict(fn) {
  try {
    return `${fn()}`;
  } catch (error) {
    return `${error.code} ${error.position}`;
  }
}

function expectSame(name, actual, expected) {
  if (verdict(actual) !== verdict(expected)) wrong.push(name);
}

function compare(name, codec, length) {
  const bytes = sample(length);
  const out = new Uint8Array(codec.maxEncodedLength(length));
  const text = String.fromCharCode(...out.subarray(0, codec.encodeInto(bytes, out)));
  expectSame(
    `${name} encodes ${length}`,
    () => codec.encode(bytes),
    () => text,
  );
  expectSame(
    `${name} decodes ${length}`,
    () => codec.decode(text),
    () => bytes,
  );
  for (const junk of ['g', 'B', '=', '-', ' ', '\0', '\xe1', '\u0161']) {
    for (const at of [0, text.length >> 1, text.length - 2, text.length - 1]) {
      const damaged = text.slice(0, at) + junk + text.slice(at + 1);
      const ascii = Uint8Array.from(damaged, (char) => Math.min(char.charCodeAt(0), 0xff));
      const label = `${name} of ${length} with ${junk.charCodeAt(0)} at ${at}`;
      expectSame(
        label,
        () => codec.decode(damaged),
        () => codec.decode(ascii),
      );
    }
  }
}

const CODECS = { hex, base16, base32, base32crockford, base64, base64urlnopad, base58 };

for (const [name, codec] of Object.entries(CODECS)) {
  const lengths = [1, 2, 3, 32, 64, 65, 130];
  for (const length of lengths) compare(`cold ${name}`, codec, length);
  const large = sample(name === 'base58' ? 2000 : 1_100_000);
  if (Buffer.compare(codec.decode(codec.encode(large)), large) !== 0) wrong.push(`large ${name}`);
  for (const length of lengths) compare(`warm ${name}`, codec, length);
}

for (const count of [200, 0, 1, 6, 20]) {
  for (const part of ['a', '\ufeffé日😀', '日日日']) {
    const text = part.repeat(count);
    const bytes = new TextEncoder().encode(text);
    const name = `utf8, ${count} of ${part}`;
    expectSame(
      `${name} to bytes`,
      () => utf8.toBytes(text),
      () => bytes,
    );
    expectSame(
      `${name} from bytes`,
      () => utf8.fromBytes(bytes),
      () => text,
    );
    expectSame(
      `${name} and a surrogate`,
      () => utf8.toBytes(`${text}\ud800`),
      () => `invalid-character ${text.length}`,
    );
    const cut = Uint8Array.of(...bytes, 0xe2);
    expectSame(
      `${name} cut short`,
      () => utf8.fromBytes(cut),
      () => `invalid-character ${bytes.length}`,
    );
  }
}

console.log(JSON.stringify(wrong));
