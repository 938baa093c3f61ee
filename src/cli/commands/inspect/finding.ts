// What `inspect` has learned of one string or file.

/** Shown only with `--reveal`. */
export interface Hidden {
  readonly secret: Uint8Array | string;
  /** What its length counts. */
  readonly unit: 'byte' | 'character';
}

/** Bytes are shown in hex. */
export type Field = string | number | boolean | Uint8Array | Hidden;

export interface Finding {
  /** The stable name, for JSON. */
  readonly type: string;
  readonly title: string;
  readonly fields: Readonly<Record<string, Field>>;
}

/** Reads text that has no whitespace. Throws a `HardbytesError` if it is not of this format. */
export type Reader = (text: Uint8Array) => Finding;

export function hidden(secret: Uint8Array | string): Hidden {
  return { secret, unit: typeof secret === 'string' ? 'character' : 'byte' };
}
