import { describe, expect, it } from 'vitest';
import { encrypt, encryptStream } from '../../src/age/index.ts';
import { armored } from './model.ts';
import { fileOf, IDENTITY, noise, opens, RECIPIENT, refuses, through } from './support.ts';

const FILE = fileOf('hello');
const TEXT = armored(FILE);
const LINES = TEXT.split('\n');

const crlf = (text) => text.replaceAll('\n', '\r\n');
const utf16 = (text) => Buffer.from(text, 'utf16le');
const rewrapped = (columns) =>
  [LINES[0], ...FILE.toString('base64').match(new RegExp(`.{1,${columns}}`, 'g')), LINES.at(-2)].join('\n');

describe.each([
  ['a string', (text) => text],
  ['bytes', (text) => Buffer.from(text)],
  ['CR LF', crlf],
  ['mixed line ends', (text) => text.replace(/(.*\n.*)\n/g, '$1\r\n')],
  ['no last line end', (text) => text.trimEnd()],
  ['blanks around it', (text) => `\r\n \t\n  ${text.trimEnd()} \n\n${' '.repeat(200)}`],
  ['wide blanks around it', (text) => Buffer.from(`\ufeff\u00a0\n${text}\u200b\u3000`)],
  ['Ctrl-Z', (text) => `${crlf(text)}\x1a`],
  ['UTF-16 from PowerShell', (text) => utf16(`\ufeff${crlf(text)}`)],
  ['UTF-16 and a one-byte line end', (text) => Buffer.concat([utf16(text), Buffer.from('\n')])],
  ['UTF-16BE', (text) => utf16(`\ufeff${text}`).swap16()],
  ['UTF-32', (text) => Buffer.from(Uint32Array.from(`\ufeff${text}`, (c) => c.charCodeAt(0)).buffer)],
])('armor as %s', (_, save) => {
  it('is read', () => opens(save(TEXT), 'hello'));
  it('is read past one piece', () => opens(save(armored(fileOf(noise(70_000)))), noise(70_000)));
});

it('reads and writes every length of the last line', async () => {
  for (let size = 0; size < 48; size++) {
    await opens(Buffer.from(armored(fileOf(noise(size + 600)))), noise(size + 600));
    const options = { recipients: RECIPIENT, armor: true };
    const streamed = (await through(encryptStream(options), noise(size), 5)).bytes.toString();
    for (const text of [encrypt(noise(size), options), streamed])
      expect(text, `${size} bytes`).toBe(armored(Buffer.from(text.replace(/-----.*/g, ''), 'base64')));
  }
});

it.each([
  ['nothing', '', /input is empty/],
  ['only blanks', ' \n', /input is empty/],
  ['text before it', `Here it is:\n${TEXT}`, /remove the text before/],
  ['text after it', `${TEXT}\n-- \nsent from a phone`, /^line 9: .*followed by other text/],
  ['a second file', TEXT + TEXT, /followed by other text/],
  ['text on the END line', `${TEXT.trimEnd()}"`, /END line to itself/],
  ['a reply', TEXT.replace(/^/gm, '> '), /quoted/],
  ['indentation', TEXT.replace(/^/gm, '  '), /^line 2: .*indentation/],
  ['a blank at the end of a line', TEXT.replace(LINES[2], `${LINES[2]} `), /^line 3: .*whitespace/],
  ['doubled line ends', TEXT.replaceAll('\n', '\n\n'), /empty line/],
  ['spaces for line ends', TEXT.replaceAll('\n', ' '), /restore the line ends/],
  ['JSON', JSON.stringify(TEXT), /escapes/],
  ['long dashes', TEXT.replaceAll('-----', '\u2014\u2013'), /five hyphens/],
  ['lines of 76', rewrapped(76), /lines of 64/],
  ['lines of 60', rewrapped(60), /lines of 64/],
  ['one long line', rewrapped(999), /lines of 64/],
  ['no padding', TEXT.replace('=', ''), /canonical/],
  ['spare bits', TEXT.replace(/.=/, (end) => `${String.fromCharCode(end.charCodeAt(0) + 1)}=`), /canonical/],
  ['quoted-printable', TEXT.replaceAll('=', '=3D'), /quoted-printable/],
  ['a stray character', TEXT.replace(LINES[3], `*${LINES[3].slice(1)}`), /^line 4: .*not base64/],
  ['no END line', TEXT.slice(0, TEXT.indexOf('-----END')), /cut short/],
  ['half a line', TEXT.slice(0, 150), /cut short/],
  ['base64 alone', FILE.toString('base64'), /in base64/],
  ['an identity', `${IDENTITY}\n`, /an age key/],
  ['PGP', '-----BEGIN PGP MESSAGE-----\n', /gpg/],
  ['noise', noise(500), /not an age file/],
])('names %s', (_, text, pattern) => refuses(Buffer.from(text), 'invalid-format', pattern));

it('gives the offset of a bad line, in bytes of the input', async () => {
  const text = TEXT.replace(LINES[3], `*${LINES[3].slice(1)}`);
  expect((await refuses(text, 'invalid-format', /line 4/)).position).toBe(text.indexOf('*'));
  expect((await refuses(utf16(text), 'invalid-format', /line 4/)).position).toBe(2 * text.indexOf('*'));
});

it('finds a line that was lost', () =>
  refuses(
    armored(fileOf(noise(500)))
      .split('\n')
      .toSpliced(8, 1)
      .join('\n'),
    'authentication-failed',
    /changed/,
  ));

it.each([
  ["PowerShell's >", utf16(`\ufeff${crlf(FILE.toString('latin1'))}`), /UTF-16, as PowerShell/],
  ['changed line ends', Buffer.from(crlf(FILE.toString('latin1')), 'latin1'), /line ends were changed/],
  ['a byte-order mark', Buffer.concat([Buffer.from('\ufeff'), FILE]), /byte-order mark/],
  ['a string', FILE.toString(), /read into a string/],
  ['UTF-8', Buffer.from(FILE.toString()), /decoded as UTF-8/],
])('names a binary file that went through %s', (_, file, pattern) =>
  refuses(file, 'invalid-format', pattern),
);
