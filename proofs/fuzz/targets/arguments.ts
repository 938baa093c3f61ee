// Sound calls, in which one argument, option or list item is replaced by a value of the wrong kind.

import * as crypto from '../../../src/crypto/index.ts';
import * as lib from '../../../src/index.ts';
import { charset } from '../../../src/text/charsets.ts';
import type { Random } from '../random.ts';
import type { Target, Trial } from '../trial.ts';
import { makeCard, makeShares } from './backup.ts';

type Call = readonly [fn: (...args: never[]) => unknown, ...args: unknown[]];

function wiped<T extends { wipe(): void }>(value: T): T {
  value.wipe();
  return value;
}

function detached(): Uint8Array {
  const view = new Uint8Array(new ArrayBuffer(32));
  structuredClone(view.buffer, { transfer: [view.buffer] });
  return view;
}

/** `key` stands for a secret that a slip has put in the wrong place. */
function wrongValue(random: Random, key: string): unknown {
  const values: unknown[] = [
    undefined,
    null,
    true,
    0,
    -1,
    1.5,
    2 ** 53,
    Number.NaN,
    Number.POSITIVE_INFINITY,
    1n,
    -1n,
  ];
  values.push(
    '',
    key,
    key,
    '__proto__',
    'constructor',
    Symbol(key),
    Object(key),
    () => key,
    new Date(0),
    Promise.resolve(key),
    /a/,
  );
  values.push(
    {},
    Object.create(null),
    { length: 2 },
    { [key]: key },
    [],
    [key],
    [null],
    [256],
    new Array(3),
    new Set([1]),
  );
  values.push(new ArrayBuffer(8), new DataView(new ArrayBuffer(8)), new Uint16Array(4), new Int8Array(4));
  values.push(new Uint8Array(0), Buffer.from(key), Object.create(Uint8Array.prototype), lib.hex, lib.bech32);
  const made = [detached, () => lib.Secret.fromText(key), () => wiped(lib.Secret.fromText(key))];
  made.push(() => Object.create(lib.Secret.prototype));
  const arrays = [() => lib.ByteArray.fromText(key), () => wiped(lib.ByteArray.fromText(key))];
  return random.oneIn(6) ? random.pick([...made, ...arrays])() : random.pick(values);
}

function codecCalls(random: Random, bytes: Uint8Array): Call[] {
  const codec = random.pick([
    lib.hex,
    lib.base32,
    lib.base64,
    lib.base58check,
    lib.base58xmr,
    lib.bech32.codec('a'),
  ]);
  const text = codec.encode(bytes);
  const key = { version: 0x80, privateKey: bytes, compressed: true };
  return [
    [codec.encode, bytes],
    [codec.decode, text],
    [codec.tryDecode, text],
    [codec.encodeInto, bytes, new Uint8Array(99)],
    [codec.decodeInto, text, new Uint8Array(99)],
    [codec.maxEncodedLength, 3],
    [codec.maxDecodedLength, 3],
    [lib.hex.with, { prefix: '0x', case: 'any', wrap: 4 }],
    [lib.base64.with, { padding: 'none', alphabet: 'any', whitespace: 'ignore' }],
    [lib.base58.with, { limit: 9 }],
    [lib.createCodec, 'abcd', { pad: '=' }],
    [lib.chain, lib.hex, codec],
    [lib.checksum, 4, () => bytes],
    [lib.encodeStream, lib.hex],
    [lib.decodeStream, lib.hex],
    [lib.wif.encode, key],
    [lib.wif.decode, lib.wif.encode(key), { version: 0x80 }],
    [lib.wif.codec, { version: 0x80, compressed: true }],
    [lib.Secret.decode, codec, text, { limit: 99, memory: undefined }],
    [lib.ByteArray.decode, codec, text],
  ];
}

function bech32Calls(random: Random, bytes: Uint8Array): Call[] {
  const { bech32, bolt12, segwit, cashaddr, kaspa, codex32, mk1 } = lib;
  const text = bech32.encode('a', bytes);
  const reading = { prefix: 'a', limit: 90 };
  const witness = { prefix: 'bc', version: 0, program: bytes };
  const cash = { prefix: 'a', type: 0, hash: bytes };
  const shares = makeShares(random);
  const strings = makeCard(random);
  const { id, repairs: _, ...card } = mk1.decode(strings);
  const readers = [
    bech32.decode,
    bech32.decodeSymbols,
    lib.parseBech32,
    lib.detectBech32,
    lib.readPrefix,
    bolt12.decodeSymbols,
  ];
  return [
    ...readers.map((read): Call => [read, text, reading]),
    [bech32.encode, 'a', bytes, { limit: 90, case: 'upper' }],
    [bech32.encodeSymbols, 'a', [1, 2], { limit: 90 }],
    [bech32.codec, 'a', { limit: 90 }],
    [bech32.writer('a').writeSymbols, [1, 2]],
    [bech32.repair, text, { prefix: 'a' }],
    [lib.parseBech32(text).verify, bech32],
    [lib.isValidPrefix, 'a'],
    [lib.regroupBits, [1, 2], { from: 5, to: 8, padding: true }],
    [lib.createBech32, { name: 'a', length: 1, generator: [1n, 2n, 4n, 8n, 16n], target: 1n, start: 1n }],
    [bolt12.encode, 'a', bytes, { wrap: 9 }],
    [segwit.encode, witness, { case: 'upper' }],
    [segwit.decode, segwit.encode(witness), { prefix: 'bc', legacyChecksum: true }],
    [segwit.fromChecked, { ...lib.parseBech32(segwit.encode(witness)).verify() }],
    [segwit.toScript, witness],
    [segwit.fromScript, segwit.toScript(witness), { prefix: 'bc' }],
    [segwit.locateErrors, text, { prefix: 'a' }],
    [cashaddr.encode, cash],
    [cashaddr.decode, cashaddr.encode(cash), { prefix: 'a' }],
    [kaspa.encode, { prefix: 'a', version: 0, payload: bytes }],
    [codex32.encode, bytes, { id: 'test', threshold: 0, case: 'upper' }],
    [codex32.split, bytes, { id: 'test', threshold: 2, count: 3 }],
    [codex32.decode, shares[0], { memory: undefined }],
    [codex32.combine, shares],
    [codex32.derive, shares, { index: 's' }],
    [codex32.repair, shares[0]],
    [mk1.encode, card, { id }],
    [mk1.decode, strings, { repair: true }],
    [mk1.repair, strings[0]],
  ];
}

function byteCalls(random: Random, bytes: Uint8Array): Call[] {
  const set = random.pick([lib.utf8, lib.utf16le, lib.latin1, charset('shift_jis')]);
  const { ByteArray, Secret } = lib;
  return [
    [set.toBytes, 'abc', { lossy: true }],
    [set.toBytesInto, 'abc', new Uint8Array(9)],
    [set.fromBytes, bytes, { lossy: true }],
    [set.byteLength, 'abc'],
    [set.isValid, bytes],
    [lib.utf16le.fromUnits, new Uint16Array(2)],
    [charset, 'latin1', { mapping: 'web' }],
    [lib.xor, bytes, bytes, { align: 'left', out: new Uint8Array(32) }],
    [
      random.pick([lib.equals, lib.compare, lib.startsWith, lib.indexOf, lib.split, lib.concat]),
      bytes,
      bytes,
    ],
    [random.pick<Call[0]>([lib.shiftLeft, lib.rotateRight, lib.chunks, lib.getBit]), bytes, 3],
    [lib.toBigInt, bytes, { endian: 'little' }],
    [lib.fromBigInt, 5n, { length: 4 }],
    [random.pick([ByteArray.parse, ByteArray.fromHex, ByteArray.fromBinary, ByteArray.fromText]), '01010101'],
    [ByteArray.from, [1, 2]],
    [Secret.from, bytes, { memory: undefined }],
    [lib.crc32, bytes, 7],
    [ByteArray.fromBinary, '1010_0101'],
    [Secret.take, new ArrayBuffer(4), { memory: undefined }],
    [Secret.fromText, 'abc'],
    [Secret.kind, 'a', { length: 3 }],
  ];
}

function cryptoCalls(_: Random, key: Uint8Array): Call[] {
  const gcm = crypto.cipher('aes-256-gcm');
  const iv = key.slice(0, 12);
  const { ciphertext, tag } = gcm.encrypt(key, { key, iv });
  const pair = crypto.importPrivateKey(key, { format: 'raw', type: 'ed25519' });
  return [
    [crypto.seal, key, key, { aad: key }],
    [crypto.open, key, Buffer.concat([iv, ciphertext, tag]), { aad: undefined }],
    [crypto.cipher, 'aes-256-cbc', { legacy: false }],
    [gcm.decrypt, ciphertext, { key, iv, tag, tagLength: 16 }],
    [crypto.hash, 'sha256', key, { bits: 256 }],
    [crypto.verifyHmac, 'sha256', key, key, key],
    [crypto.gmac, key, key, { iv }],
    [crypto.hkdf, 'sha256', key, { salt: key, info: key, length: 32 }],
    [crypto.pbkdf2, 'sha256', key, { salt: key, iterations: 1, length: 32 }],
    [crypto.importPrivateKey, key, { format: 'raw', type: 'ed25519', passphrase: undefined }],
    [crypto.importPublicKey, pair.publicKey.export({ format: 'jwk' }), { format: 'jwk', type: 'ed25519' }],
    [crypto.sign, pair, key],
    [crypto.verify, pair.publicKey, key, key],
  ];
}

/** A copy of a list or a record with one value replaced, at times a level further down. */
function spoil(random: Random, holder: object, wrong: unknown): object {
  const name = random.pick(Object.keys(holder));
  const value = Reflect.get(holder, name);
  const isRecord = value?.constructor === Object && !Object.isFrozen(value);
  const deeper = (Array.isArray(value) || isRecord) && !random.oneIn(4);
  return Object.assign(Array.isArray(holder) ? [] : {}, holder, {
    [name]: deeper ? spoil(random, value, wrong) : wrong,
  });
}

function wrongArguments(random: Random): Trial {
  const bytes = random.noise(32);
  const key = Buffer.from(random.noise(16)).toString('hex');
  const calls = random.pick([codecCalls, bech32Calls, byteCalls, cryptoCalls])(random, bytes);
  const [fn, ...sound] = random.pick(calls);
  const args = random.oneIn(20) ? sound : (spoil(random, sound, wrongValue(random, key)) as unknown[]);
  // Results may be random or hold functions, so only the verdict is compared.
  return {
    inputs: [bytes, key],
    setting: [String(fn).slice(0, 90), args],
    sound: args === sound,
    run: () => void fn(...(args as never[])),
  };
}

export const ARGUMENT_TARGETS: Record<string, Target> = { arguments: wrongArguments };
