// node overflow-sweep.js CASE FILE: makes one call at every depth of a full stack, and prints what is left.
// It runs the built modules in a process of its own, since the test runner's imports swallow overflows.

import { hex } from '../../dist/codecs/index.js';
import { readSecret, writeSecret } from '../../dist/io/index.js';
import { pinnedMemory, Secret } from '../../dist/secret/index.js';
import { allocatorOf, defineMemory } from '../../dist/secret/memory.js';

const [name, path] = process.argv.slice(2);
const owners = [];
const allocate = allocatorOf(pinnedMemory());
const memory = defineMemory('pinned', (capacity, owner) => {
  const block = allocate(capacity, owner);
  owners[owners.length] = owner;
  return block;
});
const key = Secret.random(32, { memory });
const call = {
  codec: () => readSecret(path, { codec: hex, memory }),
  variable: () => readSecret(path, { variable: 'A', codec: hex, memory }),
  text: () => readSecret(path, { text: true, memory }),
  write: () => writeSecret(path, key, { codec: hex, overwrite: true }),
  control() {
    Secret.random(32, { memory });
    return readSecret(path, { memory });
  },
}[name];

const results = [];
const errors = [];
function descend() {
  try {
    descend();
  } catch {}
  if (results.length === 5) return;
  try {
    const result = call();
    results[results.length] = result;
  } catch (error) {
    errors[errors.length] = error;
  }
}
descend();

key.borrow({ write: true }).release();
for (const secret of [key, ...results]) secret?.wipe();
const thrown = [...new Set(errors.map((error) => error.name))];
console.log(JSON.stringify({ thrown, worked: results.length, left: owners.some(({ wiped }) => !wiped) }));
