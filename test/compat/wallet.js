// A program whose dependencies use `@scure/base`. It prints what they compute, and who threw each of their errors.

import { HDKey } from '@scure/bip32';
import * as nip04 from 'nostr-tools/nip04';
import * as nip06 from 'nostr-tools/nip06';
import * as nip19 from 'nostr-tools/nip19';
import * as nip44 from 'nostr-tools/nip44';

function errorName(fn) {
  try {
    fn();
  } catch (error) {
    return error.name;
  }
  return 'none';
}

const phrase = 'leader monkey parrot ring guide accident before fence cannon height naive bean';
const { privateKey, publicKey } = nip06.accountFromSeedWords(phrase);
const extended = nip06.extendedKeysFromSeedWords(phrase);
const nsec = nip19.nsecEncode(privateKey);
const profile = nip19.nprofileEncode({
  pubkey: publicKey,
  relays: ['wss://relay.example', 'wss://other.example'],
});
const conversation = nip44.getConversationKey(privateKey, publicKey);
const message = nip44.encrypt('héllo', conversation, new Uint8Array(32));
const account = HDKey.fromMasterSeed(new Uint8Array(32).fill(7)).derive("m/84'/0'/0'");

// `@scure/bip39` hides the errors of `utils.alphabet` from nip06, so this notes any that is made meanwhile.
function errorBehind(fn) {
  const { Error: Base } = globalThis;
  let made = 'Error';
  Object.defineProperty(Base.prototype, 'position', {
    configurable: true,
    set() {
      made = this.name;
    },
  });
  try {
    fn();
  } finally {
    delete Base.prototype.position;
  }
  return made;
}

const values = {
  nsec,
  npub: nip19.npubEncode(publicKey),
  profile,
  decoded: [[...nip19.decode(nsec).data], nip19.decode(profile)],
  extended,
  fromExtended: nip06.accountFromExtendedKey(extended.publicExtendedKey).publicKey,
  phrases: [phrase, nip06.generateSeedWords(), phrase.replace('bean', 'zoo')].map(nip06.validateWords),
  message,
  opened: nip44.decrypt(message, conversation),
  legacy: nip04.decrypt(privateKey, publicKey, nip04.encrypt(privateKey, publicKey, 'héllo')),
  xprv: account.privateExtendedKey,
  child: HDKey.fromExtendedKey(account.publicExtendedKey).derive('m/0/1').publicExtendedKey,
};

const errors = {
  nip04: errorName(() => nip04.decrypt(privateKey, publicKey, '!!!!?iv=!!!!')),
  'nip06 keys': errorName(() => nip06.accountFromExtendedKey(`${extended.publicExtendedKey}0`)),
  'nip06 words': errorBehind(() => nip06.validateWords(phrase.replace('bean', 'beam!'))),
  nip19: errorName(() => nip19.decode(`${nsec}q`)),
  bip32: errorName(() => HDKey.fromExtendedKey(`${account.privateExtendedKey}0`)),
};

console.log(JSON.stringify({ values, errors }));
