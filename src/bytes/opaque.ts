// What every owner of bytes shares: it prints as its `toString`, is deeply equal to itself alone, and is wiped by `using`.

import { invalidArgument } from '../core/arguments.ts';

/** `typeof Symbol.dispose`, or `never` for a program that is compiled without that symbol. */
type DisposeKey = SymbolConstructor extends { readonly dispose: infer Key extends symbol } ? Key : never;

/** An owner of bytes that shows none of them. */
export type Opaque = {
  /** The same text as `toString`, with none of the contents. */
  toJSON(): string;
} & { [Key in DisposeKey]: () => void };

function isIndex(key: string | symbol): boolean {
  return typeof key === 'string' && `${Number(key)}` === key;
}

function refuseIndex(key: string | symbol): void {
  if (!isIndex(key)) return;
  throw invalidArgument(
    'this is not an array: reach its bytes with get(), set() or view() on a ByteArray, or use() on a Secret',
  );
}

/**
 * An object with a `length` passes for an array, so `Buffer.from(key)` would give a key of zeros, and `key[1] = 0` would
 * set a property and leave the bytes as they were. This stands last in the prototype chain, where only a name that
 * no class has reaches it, so methods cost no more.
 */
function indexGuard(): object {
  return new Proxy(
    {},
    {
      // The methods of arrays pass over an index that is absent.
      has: (target: object, key: string | symbol): boolean => isIndex(key) || key in target,
      get(target: object, key: string | symbol, owner: unknown): unknown {
        refuseIndex(key);
        return Reflect.get(target, key, owner);
      },
      set(target: object, key: string | symbol, value: unknown, owner: unknown): boolean {
        refuseIndex(key);
        return Reflect.set(target, key, value, owner);
      },
    },
  );
}

function defineOpaque(): unknown {
  abstract class Owner {
    // Private fields are invisible to deep equality, so without this any two owners would pass for equal.
    // The key is a string because `assert.deepEqual` skips symbol keys. The value also makes `structuredClone`
    // throw, where it would give an empty object.
    readonly identity: symbol = Symbol('contents hidden: compare with equals()');

    abstract wipe(): void;

    toJSON(): string {
      return this.toString();
    }

    [Symbol.for('nodejs.util.inspect.custom')](): string {
      return this.toString();
    }
  }

  function dispose(this: Owner): void {
    this.wipe();
  }

  // Where `Symbol.dispose` is absent, bundlers that lower `using` look for the registered symbol.
  Object.defineProperty(Owner.prototype, Symbol.dispose ?? Symbol.for('Symbol.dispose'), {
    value: dispose,
    writable: true,
    configurable: true,
  });
  Object.setPrototypeOf(Owner.prototype, indexGuard());
  return Owner;
}

/**
 * The base class of an owner of bytes. A subclass keeps them in `#private` fields and defines `wipe()` and
 * `toString()`. Test runners print copies that lack those fields, so `toString` checks `#field in this` first.
 */
export const Opaque = /* @__PURE__ */ defineOpaque() as abstract new () => Opaque;
