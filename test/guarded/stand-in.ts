import koffi from 'koffi';
import { expect } from 'vitest';

let prototypes = 0;

/** A library whose functions are `answers`. koffi must accept each prototype, and each call must match its arity. */
export function library(answers, calls = []) {
  return (prototype) => {
    const [name] = /\w+(?=\()/.exec(prototype);
    const { proto } = koffi.proto(prototype.replace(name, `standIn${prototypes++}`));
    if (!(name in answers)) throw new Error('no such function');
    return (...given) => {
      expect(given).toHaveLength(proto.arguments.length);
      calls.push([name, ...given]);
      return typeof answers[name] === 'function' ? answers[name](...given) : answers[name];
    };
  };
}
