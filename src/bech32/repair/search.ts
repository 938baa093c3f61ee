// Up to two errors in any code, by search. Bech32's roots locate only one, but its true distance allows two.

import { arenaBytes, arenaWords } from '../arena.ts';
import { over, times } from './field.ts';
import { columnsOf, type Damage, solveAt } from './linear.ts';

function findOne(damage: Damage, matrix: Uint8Array): boolean {
  const places = [...damage.erasures, 0];
  for (let place = 0; place < damage.word.length; place++) {
    places[places.length - 1] = place;
    if (solveAt(damage, places, matrix)) return true;
  }
  return false;
}

/**
 * If two columns span the residue, they become parallel once the residue is projected out. So each place gets
 * its projected column, scaled to start with 1, as a key, and only places with equal keys need solving.
 */
function findTwo(damage: Damage, matrix: Uint8Array): boolean {
  const { checksum, word, residue } = damage;
  const columns = columnsOf(checksum, word.length);
  const pivot = residue.findIndex((symbol) => symbol !== 0);
  const keys = arenaWords(word.length);
  for (let place = 0; place < word.length; place++) {
    const at = (word.length - 1 - place) * checksum.length;
    const factor = over(columns[at + pivot], residue[pivot]);
    let lead = 0;
    for (let row = 0; row < checksum.length; row++) {
      const symbol = columns[at + row] ^ times(factor, residue[row]);
      lead ||= symbol;
      keys[place] = (keys[place] << 5) | over(symbol, lead);
    }
    for (let other = 0; other < place; other++) {
      if (keys[other] === keys[place] && solveAt(damage, [other, place], matrix)) return true;
    }
  }
  return false;
}

/** Mends the erasures and one error, or two errors alone, as `maxErrors` allows. Call it inside `withArena`. */
export function correctBySearch(damage: Damage, maxErrors: number): boolean {
  const { checksum, erasures } = damage;
  const matrix = arenaBytes(checksum.length * (erasures.length + 3));
  if (findOne(damage, matrix)) return true;
  return maxErrors >= 2 && erasures.length === 0 && findTwo(damage, matrix);
}
