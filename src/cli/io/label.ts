// What a format says about a key besides its bytes. A conversion keeps that label, or warns that it is lost.

import { invalidArgument } from '../../core/arguments.ts';
import type { Options } from '../arguments.ts';
import { type Arguments, toInteger } from '../arguments.ts';
import type { Session } from '../session.ts';

export interface WifLabel {
  readonly format: 'wif';
  readonly version: number;
  readonly compressed: boolean;
}

export interface Bech32Label {
  readonly format: 'bech32' | 'bech32m';
  /** In capitals if the text was. */
  readonly prefix: string;
}

export type Label = WifLabel | Bech32Label | { readonly format: 'bip39' } | { readonly format: 'secret' };

/** For bytes that had no format, and are known to be secret: a new key, or the seed of shares. */
export const SECRET: Label = { format: 'secret' };

const NETWORKS = new Map([
  ['mainnet', 0x80],
  ['testnet', 0xef],
  ['signet', 0xef],
  ['regtest', 0xef],
]);
const USUAL_WIF: WifLabel = { format: 'wif', version: 0x80, compressed: true };
const PRIVATE_PREFIX = /^(?:nsec|age-secret-key-)$/i;
const PUBLIC_PREFIX = /^(?:npub|note|age)$/i;
/** Other prefixes of strings that people hand out: Nostr's links, Lightning's, and addresses. */
const SHARED_PREFIX = /^(?:nprofile|nevent|naddr|lnurl|lno|cosmos|osmo|addr|stake|age1.*|.*pub)$/i;
const SEGWIT_PREFIX = /^(?:bc|tb|bcrt|ltc|tltc)$/i;
const KEY_SIZE = 32;

export const WIF_OPTIONS: Options = {
  network: { value: 'NAME', help: 'for wif: mainnet, testnet, or a version byte' },
  compressed: { help: 'for wif: mark the public key as compressed' },
  uncompressed: { help: 'for wif: mark the public key as uncompressed' },
};

function versionOf(network: string): number {
  const named = NETWORKS.get(network.toLowerCase());
  if (named !== undefined) return named;
  if (/^0x[\da-f]{1,2}$/i.test(network)) return Number(network);
  if (/^\d+$/.test(network)) return toInteger(network, '--network', 0, 0xff);
  throw invalidArgument(
    `--network must be ${[...NETWORKS.keys()].join(', ')}, or a version byte such as 0xb0`,
  );
}

/** The WIF to write: as the options say, else as the input was, else the usual one. */
export function wifLabel(args: Arguments, source: Label | undefined): WifLabel {
  const kept = source?.format === 'wif' ? source : USUAL_WIF;
  const network = args.text('network');
  if (args.has('compressed') && args.has('uncompressed')) {
    throw invalidArgument('--compressed and --uncompressed cannot be used together');
  }
  return {
    format: 'wif',
    version: network === undefined ? kept.version : versionOf(network),
    compressed: args.has('compressed') || (kept.compressed && !args.has('uncompressed')),
  };
}

export function refuseWifOptions(args: Arguments): void {
  const stray = Object.keys(WIF_OPTIONS).find((option) => args.has(option));
  if (stray !== undefined) throw invalidArgument(`--${stray} applies only when wif is written`);
}

function isUsualWif(label: Label): boolean {
  return label.format === 'wif' && label.version === USUAL_WIF.version && label.compressed;
}

/** The options that write a key under `label` again. A prefix is public once its checksum has held. */
function optionsFor(label: WifLabel | Bech32Label): string {
  if (label.format !== 'wif') {
    const plain = /^\w[\w-]*$/.test(label.prefix);
    const option = plain ? ` ${label.prefix}` : `='${label.prefix.replaceAll("'", "'\\''")}'`;
    return `--to ${label.format} --prefix${option}`;
  }
  const name = [...NETWORKS].find(([, version]) => version === label.version)?.[0];
  const network = name ?? `0x${label.version.toString(16).padStart(2, '0')}`;
  return `--to wif --network ${network} --${label.compressed ? '' : 'un'}compressed`;
}

function prefixOf(label: Label | undefined): string {
  return label !== undefined && 'prefix' in label ? label.prefix : '';
}

function isPrivate(label: Label | undefined): boolean {
  return ['wif', 'bip39', 'secret'].includes(label?.format ?? '') || PRIVATE_PREFIX.test(prefixOf(label));
}

/** Warns where the bytes of the input are not what a person would take them for. */
export function checkSource(session: Session, source: Label | undefined): void {
  if (SEGWIT_PREFIX.test(prefixOf(source))) {
    session.warn(
      'not-the-program',
      'the input has the prefix of a segwit address, whose version shifts these bytes: hardbytes inspect shows its program',
    );
  }
}

/** Warns that shares hold a key's bytes alone, and names the options which put its label back. */
export function checkSplit(session: Session, source: Label | undefined): void {
  if (source === undefined || source.format === 'bip39' || source.format === 'secret') return;
  const lost = source.format === 'wif' ? "the WIF's network and compression flag" : 'the prefix';
  session.warn(
    'label-lost',
    `the shares do not hold ${lost}. Write this down with them: hardbytes combine ${optionsFor(source)}`,
  );
}

/** Warns where `length` bytes that were read under `source` mean something else under `target`. */
export function checkConversion(
  session: Session,
  source: Label | undefined,
  target: Label | undefined,
  length: number,
): void {
  const prefix = prefixOf(target);
  const changed = (message: string): void => session.warn('meaning-changed', message);
  if (source?.format === 'wif' && target?.format !== 'wif' && !isUsualWif(source)) {
    session.warn(
      'label-lost',
      `the result does not hold the WIF's network and compression flag: ${optionsFor(source)} restores them`,
    );
  }
  if (source?.format === 'bip39' && target?.format !== 'bip39') {
    changed("these bytes are the entropy of the words, and not the wallet's seed or one of its keys");
  } else if (
    source !== undefined &&
    !['bip39', 'secret'].includes(source.format) &&
    target?.format === 'bip39'
  ) {
    changed('a wallet derives other keys from these words, so they do not open the wallet of this key');
  }
  if (isPrivate(source) && (PUBLIC_PREFIX.test(prefix) || SHARED_PREFIX.test(prefix))) {
    changed('the result looks public but holds the private key itself: do not share it');
  } else if (PUBLIC_PREFIX.test(prefixOf(source)) && isPrivate(target)) {
    changed('the input is public, so anyone can make this private key: do not use it');
  }
  if (SEGWIT_PREFIX.test(prefix) && prefixOf(source).toLowerCase() !== prefix.toLowerCase()) {
    changed('the result has the prefix of a segwit address but no witness version: do not send money to it');
  } else if (PRIVATE_PREFIX.test(prefix) || PUBLIC_PREFIX.test(prefix)) {
    if (length !== KEY_SIZE)
      changed(`a key with this prefix has ${KEY_SIZE} bytes, and this one has ${length}`);
    if (target?.format === 'bech32m') changed('a key with this prefix is written in bech32, and not bech32m');
  }
}
