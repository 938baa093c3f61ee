// An address field that marks a typo. It shows where, and never what to write there:
// a wrong guess would be a valid address that belongs to nobody.

import { attempt, segwit } from 'hardbytes';

const PREFIX = segwit.prefixes.mainnet;

/** The lengths of the addresses in use: 20-byte and 32-byte programs. */
const USUAL_LENGTHS: readonly number[] = [42, 62];

interface Verdict {
  readonly state: 'waiting' | 'valid' | 'invalid';
  readonly message: string;
  readonly positions?: readonly number[];
}

function judge(address: string, typing: boolean): Verdict {
  const result = attempt(() => segwit.decode(address, { prefix: PREFIX }));
  if (result.ok) {
    const { version, program } = result.value;
    return { state: 'valid', message: `Valid: witness version ${version}, ${program.length} bytes.` };
  }
  // Half an address fails its checksum too, so wait until it could be whole.
  const whole = USUAL_LENGTHS.includes(address.length) || address.length > Math.max(...USUAL_LENGTHS);
  if (address === '' || (typing && !whole)) return { state: 'waiting', message: '' };
  if (!address.toLowerCase().startsWith(`${PREFIX}1`))
    return { state: 'invalid', message: `This field takes addresses that start with ${PREFIX}1.` };

  const positions = segwit.locateErrors(address, { prefix: PREFIX });
  const places = new Intl.ListFormat('en').format(positions.map((position) => `${position + 1}`));
  const message =
    positions.length === 0
      ? 'This is not a valid address. Copy it again from its source.'
      : `Check ${positions.length === 1 ? 'character' : 'characters'} ${places} against the original.`;
  return { state: 'invalid', message, positions };
}

function marked(character: string): HTMLElement {
  return Object.assign(document.createElement('mark'), { textContent: character });
}

const main = document.querySelector('main') as HTMLElement;
const field = document.querySelector('#address') as HTMLTextAreaElement;

function show(typing: boolean): void {
  const { value } = field;
  const { state, message, positions = [] } = judge(value.trim(), typing);
  const start = value.length - value.trimStart().length;
  const pieces = value.split('').map((piece, at) => (positions.includes(at - start) ? marked(piece) : piece));
  document.querySelector('#marks')?.replaceChildren(...pieces);
  document.querySelector('#verdict')?.replaceChildren(message);
  main.dataset.state = state;
  field.ariaInvalid = `${state === 'invalid'}`;
}

field.addEventListener('input', (event) => show((event as InputEvent).inputType !== 'insertFromPaste'));
field.addEventListener('blur', () => show(false));

document.querySelector('#sample')?.addEventListener('click', () => {
  const program = crypto.getRandomValues(new Uint8Array(32));
  const address = segwit.encode({ prefix: PREFIX, version: 1, program });
  field.value = `${address.slice(0, 24)}${address[24] === 'q' ? 'g' : 'q'}${address.slice(25)}`;
  show(false);
});
