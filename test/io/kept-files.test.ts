// Files that version 0.1.0 wrote. People keep key files for years, so these literals must never change.

import { readFileSync, writeFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import * as exported from '../../src/codecs/index.ts';
import { readSecret, writeSecret } from '../../src/io/index.ts';
import { KEY, scratchFolder } from './support.ts';

const CODECS = {
  ...exported,
  wif: exported.wif.codec({ version: 0x80 }),
  wrapped: exported.base64.with({ wrap: 32 }),
};

const FILES = {
  raw: '\x8f\x1d\x3c\x5a\x7b\xe4\x96\x20\xd1\xf0\xa3\xb4\xc5\x96\x87\x78\x69\x5a\x4b\x3c\x2d\x1e\x0f\xfe\xed\xdc\xcb\xba\xa0\x99\x88\x77',
  base16: '8F1D3C5A7BE49620D1F0A3B4C5968778695A4B3C2D1E0FFEEDDCCBBAA0998877\n',
  base32: 'R4OTYWT34SLCBUPQUO2MLFUHPBUVUSZ4FUPA77XN3TF3VIEZRB3Q====\n',
  base32crockford: 'HWEKRPKVWJB21MFGMETCB5M7F1MNMJSW5MF0ZZQDVK5VN84SH1VG\n',
  base32hex: 'HSEJOMJRSIB21KFGKEQCB5K7F1KLKIPS5KF0VVNDRJ5RL84PH1RG====\n',
  base32hexnopad: 'HSEJOMJRSIB21KFGKEQCB5K7F1KLKIPS5KF0VVNDRJ5RL84PH1RG\n',
  base32nopad: 'R4OTYWT34SLCBUPQUO2MLFUHPBUVUSZ4FUPA77XN3TF3VIEZRB3Q\n',
  base36: '3kesf90vog6z8coj15onvzudxnczv6v4rqh7ej2t8wy3mtvmgn\n',
  base58: 'AdfA7FWj5d37iU2iXesStqXR9h38wLudp5jFAQyKbb9p\n',
  base58check: '262fHxqyhjHoJ3Rs2CNNoKYjEzSgaxu6tvzU3xSMph9pzHixQB\n',
  base58flickr: 'aCEa7fvJ5C37Ht2HwDSrTQwq9G38WkUCP5JfapYjAA9P\n',
  base58xmr: 'QwPSypXf17Mc7gVkoWbjXdJd46B3xjZQ9gnZiTx7LZ26\n',
  base58xrp: 'wdCwfEWjndsf57p5Xe1StqXR96s3ALudFnjEwQyKbb9F\n',
  base64: 'jx08WnvkliDR8KO0xZaHeGlaSzwtHg/+7dzLuqCZiHc=\n',
  base64nopad: 'jx08WnvkliDR8KO0xZaHeGlaSzwtHg/+7dzLuqCZiHc\n',
  base64url: 'jx08WnvkliDR8KO0xZaHeGlaSzwtHg_-7dzLuqCZiHc=\n',
  base64urlnopad: 'jx08WnvkliDR8KO0xZaHeGlaSzwtHg_-7dzLuqCZiHc\n',
  binary:
    '1000111100011101001111000101101001111011111001001001011000100000110100011111000010100011101101001100010110010110100001110111100001101001010110100100101100111100001011010001111000001111111111101110110111011100110010111011101010100000100110011000100001110111\n',
  hex: '8f1d3c5a7be49620d1f0a3b4c5968778695a4b3c2d1e0ffeeddccbbaa0998877\n',
  wif: 'L21uWfzdax3FsZv3XUoVFVZCu4U3DHcmoZwzGYPon9yL15ABF1zR\n',
  wrapped: 'jx08WnvkliDR8KO0xZaHeGlaSzwtHg/+\n7dzLuqCZiHc=\n',
};

it.each(Object.entries(FILES))('still reads and writes a key file: %s', (name, contents) => {
  const path = scratchFolder();
  const codec = CODECS[name];
  writeFileSync(path('old'), contents, 'latin1');
  expect(readSecret(path('old'), { codec }).expose()).toEqual(KEY);
  writeSecret(path('new'), KEY, { codec });
  expect(readFileSync(path('new'), 'latin1')).toBe(contents);
});
