// Test runners load code into jsdom's realm, where Node's `Buffer` is no instance of `Uint8Array`.

import { expect, it } from 'vitest';
import { bundle } from './packed.ts';
import { requireTool } from './tools.ts';

it('takes a Buffer under jsdom, where instanceof Uint8Array is false', async () => {
  const { window } = new (requireTool('jsdom').JSDOM)('', { runScripts: 'outside-only' });
  window.Buffer = Buffer;
  window.eval(await bundle("import * as all from 'hardbytes'; window.all = all;", { format: 'iife' }));
  expect(window.eval('Buffer.alloc(1) instanceof Uint8Array')).toBe(false);

  const { base58, base64, bech32, ByteArray, equals, hex, Secret, utf8, xor } = window.all;
  for (const bytes of [Buffer.from('héllo'), Buffer.from('héllo'.repeat(500))]) {
    expect(hex.encode(bytes)).toBe(bytes.toString('hex'));
    expect(base64.encode(bytes)).toBe(bytes.toString('base64'));
    expect(utf8.fromBytes(bytes)).toBe(bytes.toString());
    expect(equals(base58.decode(Buffer.from(base58.encode(bytes))), bytes)).toBe(true);
    expect(ByteArray.from(bytes).toHex()).toBe(bytes.toString('hex'));
    expect(Secret.from(bytes).equals(bytes)).toBe(true);
    const out = Buffer.alloc(bytes.length, 1);
    xor(bytes, bytes, { out });
    expect(out).toEqual(Buffer.alloc(bytes.length));
    expect(utf8.toBytes(bytes.toString())).toBeInstanceOf(window.Uint8Array);
  }
  expect([...bech32.decode(bech32.encode('a', Buffer.of(1, 2))).bytes]).toEqual([1, 2]);
  window.close();
});
