// PEM (RFC 7468), from bytes to bytes. Blocks are found by their dashes, which base64 never holds.

import { base64 } from '../../codecs/base64.ts';
import { attempt } from '../../core/attempt.ts';
import { HardbytesError } from '../../core/errors.ts';
import { utf8 } from '../../text/utf8.ts';
import { notPrivate, notPublic } from './key-der.ts';
import { type Pieces, type Scratch, standsAt } from './pieces.ts';

const DASH = 0x2d;
const LINE = 64;

const LABELS = {
  private: ['PRIVATE KEY', 'EC PRIVATE KEY', 'RSA PRIVATE KEY', 'ENCRYPTED PRIVATE KEY'],
  public: ['PUBLIC KEY', 'RSA PUBLIC KEY'],
} as const;

function marker(edge: 'BEGIN' | 'END', label: string): string {
  return `-----${edge} ${label}-----`;
}

/** The label of each block that has one of `labels`, and where its body starts. */
function findBlocks(text: Uint8Array, labels: readonly string[]): [label: string, start: number][] {
  const markers = labels.map((label) => marker('BEGIN', label));
  const blocks: [string, number][] = [];
  for (let at = text.indexOf(DASH); at >= 0; at = text.indexOf(DASH, at + 1)) {
    const index = markers.findIndex((begin) => standsAt(text, at, begin));
    if (index >= 0) blocks.push([labels[index], at + markers[index].length]);
  }
  return blocks;
}

/** The DER of the one key in `text`. Other blocks, such as certificates and curve parameters, are passed over. */
export function readPem(text: Uint8Array, half: 'private' | 'public', scratch: Scratch): Uint8Array {
  const blocks = findBlocks(text, LABELS[half]);
  if (blocks.length === 0) {
    if (half === 'private' && findBlocks(text, LABELS.public).length > 0) throw notPrivate();
    if (half === 'public' && findBlocks(text, LABELS.private).length > 0) throw notPublic();
  }
  if (blocks.length !== 1) {
    const labels = LABELS[half].join(', ');
    throw new HardbytesError('invalid-format', `the PEM must hold exactly one block labelled: ${labels}`);
  }
  const [[label, start]] = blocks;
  const end = text.indexOf(DASH, start);
  if (standsAt(text, end, '-Type:')) {
    throw new HardbytesError(
      'unsupported',
      'the PEM has the old encryption: convert it with openssl pkcs8 -topk8',
    );
  }
  if (!standsAt(text, end, marker('END', label))) {
    throw new HardbytesError(
      'invalid-format',
      'the PEM block has no matching END line: check that it is whole',
    );
  }
  const der = scratch(base64.maxDecodedLength(end - start));
  const result = attempt(() =>
    base64.with({ whitespace: 'ignore' }).decodeInto(text.subarray(start, end), der),
  );
  if (result.ok) return der.subarray(0, result.value);
  const position = result.error.position === undefined ? undefined : start + result.error.position;
  throw new HardbytesError('invalid-format', 'the PEM block is not base64: check that it is whole', position);
}

export function writePem(label: string, der: Uint8Array, scratch: Scratch): Pieces {
  const room = scratch(base64.maxEncodedLength(der.length));
  const body = room.subarray(0, base64.encodeInto(der, room));
  const newline = utf8.toBytes('\n');
  const pieces: Uint8Array[] = [utf8.toBytes(marker('BEGIN', label)), newline];
  for (let at = 0; at < body.length; at += LINE) pieces.push(body.subarray(at, at + LINE), newline);
  return [...pieces, utf8.toBytes(marker('END', label)), newline];
}
