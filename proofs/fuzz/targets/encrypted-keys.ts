// Encrypted PKCS #8, whose parameters the library reads itself.

import { cipher, importPrivateKey, pbkdf2 } from '../../../src/crypto/index.ts';
import { der } from '../../../test/crypto/key-makers.ts';
import { mutateBytes } from '../mutate.ts';
import type { Random } from '../random.ts';
import { drain, type Target, type Trial, trial } from '../trial.ts';

const oid = (digits: string): Buffer => der(6, Buffer.from(digits, 'hex'));

/** Damage goes into one field at a time, and never into the count of iterations, which could take hours. */
function encryptedKeys(random: Random): Trial {
  const [passphrase, salt, iv] = [random.noise(16), random.noise(8), random.noise(16)];
  const place = random.int(0, 7);
  let field = 0;
  const damage = (bytes: Uint8Array): Uint8Array => (++field === place ? mutateBytes(random, bytes) : bytes);
  const plaintext = drain(
    importPrivateKey(random.noise(32), { format: 'raw', type: 'p256' }).export({ format: 'der' }),
  );
  const key = pbkdf2('sha256', passphrase, { salt, iterations: 1, length: 16 });
  const { ciphertext } = cipher('aes-128-cbc').encrypt(damage(plaintext), { key, iv });
  const hash = damage(der(0x30, oid('2a864886f70d0209'), der(5)));
  const costs = der(0x30, der(4, damage(salt)), der(2, Uint8Array.of(1)), hash);
  const derivation = der(0x30, damage(oid('2a864886f70d01050c')), costs);
  const encryption = damage(der(0x30, oid('608648016503040102'), der(4, iv)));
  const scheme = der(0x30, damage(oid('2a864886f70d01050d')), der(0x30, derivation, encryption));
  const file = der(0x30, scheme, damage(der(4, ciphertext)));
  return trial({
    inputs: [file, passphrase],
    sound: place === 0,
    run: () => importPrivateKey(file, { format: 'der', passphrase }).wipe(),
  });
}

export const ENCRYPTED_KEY_TARGETS: Record<string, Target> = { 'key-encrypted': encryptedKeys };
