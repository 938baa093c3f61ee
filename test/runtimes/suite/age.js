// Checks of hardbytes/age, on files that another implementation wrote.

import answers from './answers.js';
import { same, sameBytes, through, throws } from './assert.js';
import { fromHex, sample } from './samples.js';

const { recipient, forKey, forPassphrase } = answers.age;
const identity = Uint8Array.from(answers.age.identity, (character) => character.charCodeAt(0));

export const age = {
  'opens a file with a key'({ decrypt, recipientOf }) {
    same(recipientOf(identity), recipient);
    const file = fromHex(forKey);
    sameBytes(decrypt(file, { identities: identity }), sample(100));
    file[file.length - 1] ^= 1;
    throws(() => decrypt(file, { identities: identity }), 'authentication-failed');
  },
  async 'opens a file with a passphrase'({ decryptSecret }, load) {
    const passphrase = (await load('hardbytes/secret')).Secret.fromText('pâté');
    same(decryptSecret(fromHex(forPassphrase), { passphrase }).expose(), sample(100));
  },
  'writes a file'({ decrypt, encrypt, generateIdentity, recipientOf }) {
    const made = generateIdentity();
    const file = encrypt(sample(100), { recipients: recipientOf(made), armor: true });
    sameBytes(decrypt(file, { identities: made }), sample(100));
  },
  async streams({ decryptStream }) {
    const file = fromHex(forKey);
    const parts = [file.subarray(0, 50), file.subarray(50)];
    same((await through(decryptStream({ identities: identity }), parts))[0], sample(100));
  },
};
