// Made by the first release of hardbytes/age. Every later one must open them: never edit these, nor stored.age.

import { readFileSync } from 'node:fs';
import { it } from 'vitest';
import { decrypt } from '../../src/age/index.ts';
import { Secret } from '../../src/secret/index.ts';
import { expectBytes } from './support.ts';

const MESSAGE = 'Kept for a long time.\n';

/** It protects nothing but these files. */
const IDENTITY = `# created: 2026-12-21T06:50:46Z
# public key: age1dk05mcqpqzwddmt46mtvyx5ynhtl9vysmjvvt3hcv9hnkeyvlu0qdrmkdj
AGE-SECRET-KEY-1D3GUNKJ8RFGJQCMCS2Q8UUQQVPKDWY7W8JDV5L20AAF6CJL42F7SM7RGQZ
`;

const TO_RECIPIENT = `-----BEGIN AGE ENCRYPTED FILE-----
YWdlLWVuY3J5cHRpb24ub3JnL3YxCi0+IFgyNTUxOSBPQlh0TFQ5bWJrbmhXVGo2
NnZQT1RUTUxWS0pHeTBuUmtvNG1uSzgxK3dzCi8zcHdvRVMyTGtETUZ2eHVseGsv
eDdRK2JnWXlnak15NGdFdXkvRStBdmMKLS0tIGRlbWRGbkVMZWhndkMxaCtGVStk
M05DZitQTUVJbTNYQWlDL2xGa2ZGcWcKX8mxlNDprOiFrlYIShbMOW08gkU7uBhK
rsYJ3bFlRHRoGmu8DT4wTAFwnW16+zpGKRna24a2
-----END AGE ENCRYPTED FILE-----
`;

const WITH_PASSPHRASE = `-----BEGIN AGE ENCRYPTED FILE-----
YWdlLWVuY3J5cHRpb24ub3JnL3YxCi0+IHNjcnlwdCByRUJ6bWVnRVo0MmJ4MzFa
Y2Yrb0RRIDEwCm0xOTRuWDB1YlpXdnJKSEdkbmVIeE5jS1RMOHBoUzBTMEg0czA0
bCt1bmcKLS0tIHRzVGhVcXpqK09EMTNjUGMvVjFhZitDVFFJRjlVNncvdzIvS1pX
TEp4WGMKkiDqhB62kMVDF0gBlkM+Z9r2imfUBecNVAA7queS89e5+YFlY4Bk8XTP
r8O7z1Lje2CMlSoH
-----END AGE ENCRYPTED FILE-----
`;

it('opens a binary file of two chunks', () => {
  const file = readFileSync(new URL('stored.age', import.meta.url));
  expectBytes(decrypt(file, { identities: Secret.fromText(IDENTITY) }), Buffer.alloc(65_537, MESSAGE));
});

it('opens an armored file for a recipient', () => {
  expectBytes(decrypt(TO_RECIPIENT, { identities: Secret.fromText(IDENTITY) }), MESSAGE);
});

it('opens an armored file under a passphrase', () => {
  expectBytes(decrypt(WITH_PASSPHRASE, { passphrase: Secret.fromText('s\u00e9same') }), MESSAGE);
});
