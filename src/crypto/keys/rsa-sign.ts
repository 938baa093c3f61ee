// RSA signatures (RFC 8017, section 8), with PSS or with the padding of PKCS #1 v1.5. Only OpenSSL computes them.

import type { KeyObject } from 'node:crypto';
import { checkChoice, checkInteger, invalidArgument } from '../../core/arguments.ts';
import { warnOnce } from '../../core/warn.ts';
import { digestLength } from '../hashes/names.ts';
import { adopt, supported } from '../openssl.ts';
import { type Algorithm, invalidKey } from './algorithms.ts';
import { opensslSign, opensslVerify, RSA_ADVICE, rsaCrypto } from './openssl-key.ts';
import { handleOf } from './private-key.ts';
import { publicHandle } from './public-key.ts';
import type { Scheme, SchemeOptions } from './scheme.ts';
import { checkKeyHash, type KeyHashName, modulusBits } from './validate.ts';

/** The hash, and the padding as Node takes it. */
interface Settings {
  readonly hash: KeyHashName;
  readonly padding: number;
  readonly saltLength?: number;
}

function pssSettings(
  key: KeyObject,
  given: SchemeOptions,
  defaultHash: KeyHashName,
  verifying: boolean,
): Settings {
  const { RSA_PKCS1_PSS_PADDING: padding, RSA_PSS_SALTLEN_AUTO } = rsaCrypto().constants;
  // A key that is bound to PSS may name its hash and its least salt.
  const { hashAlgorithm, saltLength: least, modulusLength = 0 } = key.asymmetricKeyDetails ?? {};
  const hash = checkKeyHash(given.hash === undefined ? hashAlgorithm : given.hash, defaultHash);
  if (hash !== (hashAlgorithm ?? hash)) throw invalidKey('the key is bound to another hash: leave hash out');
  // Section 9.1.1, step 3.
  const most = Math.ceil((modulusLength - 1) / 8) - digestLength(hash) - 2;
  const { saltLength: asked = least ?? digestLength(hash) } = given;
  const any = verifying && asked === 'any';
  if (any && least !== undefined) {
    throw invalidArgument('the key is bound to a salt length, so saltLength must be a number or left out');
  }
  const saltLength = any ? RSA_PSS_SALTLEN_AUTO : checkInteger(asked, 'saltLength', least, most);
  return { hash, padding, saltLength };
}

function pkcs1Settings({ pssOnly, pkcs1Hash }: Algorithm, given: SchemeOptions): Settings {
  if (pssOnly) throw invalidKey('the key is bound to RSA-PSS: leave padding out');
  if (given.saltLength !== undefined)
    throw invalidArgument('the pkcs1 padding has no salt: leave saltLength out');
  return {
    hash: checkKeyHash(given.hash, pkcs1Hash ?? 'sha256'),
    padding: rsaCrypto().constants.RSA_PKCS1_PADDING,
  };
}

export function rsaScheme(algorithm: Algorithm, given: SchemeOptions): Scheme {
  const isPkcs1 =
    given.padding !== undefined && checkChoice(given.padding, 'padding', ['pss', 'pkcs1']) === 'pkcs1';
  rsaCrypto();
  if (given.padding === undefined && algorithm.pkcs1Hash !== undefined) {
    warnOnce(
      'HARDBYTES_RSA_PADDING',
      "An RSA key whose JWK names RS256, RS384 or RS512 was used with the default padding, PSS, which such tokens do not have: pass { padding: 'pkcs1' }",
    );
  }
  if (given.padding === undefined && given.hash === undefined && algorithm.pssHash !== undefined) {
    warnOnce(
      'HARDBYTES_RSA_HASH',
      "An RSA key whose JWK names PS384 or PS512 was used with the default hash, SHA-256, which such tokens do not have: pass { padding: 'pss' } to take the hash from the JWK",
    );
  }
  // Only a named padding takes its hash from the JWK, since programs that name none rely on SHA-256.
  const pssHash = (given.padding === undefined ? undefined : algorithm.pssHash) ?? 'sha256';
  const settingsFor = (key: KeyObject, verifying: boolean): Settings =>
    isPkcs1 ? pkcs1Settings(algorithm, given) : pssSettings(key, given, pssHash, verifying);
  return {
    sign(state, secret, message) {
      const key = handleOf(state, secret);
      const { hash, ...padding } = settingsFor(key, false);
      const run = (): Uint8Array => opensslSign(hash, message, { key, ...padding });
      return adopt(supported('to sign with rsa and these options', run, RSA_ADVICE));
    },
    verify(state, message, signature) {
      const key = publicHandle(state);
      const { hash, ...padding } = settingsFor(key, true);
      // OpenSSL would take a signature that had lost its leading zeros, which is a second spelling.
      if (signature.length !== Math.ceil(modulusBits(state.bytes) / 8)) return false;
      const run = (): boolean => opensslVerify(hash, message, { key, ...padding }, signature);
      return supported('to verify with rsa and these options', run, RSA_ADVICE);
    },
  };
}
