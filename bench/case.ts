export const KiB = 1024;
export const MiB: number = 1024 * KiB;

/** The sizes of most rows. */
export const SIZES: readonly number[] = [32, KiB, 64 * KiB, MiB];

/** The sizes of formats that hold keys and addresses. */
export const KEY_SIZES: readonly number[] = [32, 64, KiB];

/** The name of a contender that only makes a result of the right size, which no contender can do without. */
export const FLOOR = 'floor';

type Contenders<Input> = Readonly<Record<string, (input: Input) => unknown>>;

/** One operation, measured at several sizes beside its rivals. */
export interface Case<Input> {
  readonly name: string;
  /** Input sizes in bytes. */
  readonly sizes: readonly number[];
  /** The geometric mean of the ratios that we aim for on Node 20. */
  readonly target?: number;
  /** Makes one input. Calls rotate through several, each from its own seed. */
  input(size: number, seed: number): Input;
  ours(input: Input): unknown;
  /** The strict peers. The ratio is to the fastest of them. */
  readonly peers: Contenders<Input>;
  /** Shown for scale and left out of the ratio, such as forms that do not validate. */
  readonly others?: Contenders<Input>;
  /** Set where results cannot be equal: random output, or a plain copy as the rival. */
  readonly resultsDiffer?: boolean;
}

/** A case with its input type forgotten, so that a suite can list many. */
export type AnyCase = Case<unknown>;

export function benchCase<Input>(definition: Case<Input>): AnyCase {
  return definition as AnyCase;
}

/** `text` as it would come from a parser or a file: in one piece, however it was built. */
export function flatString(text: string): string {
  return JSON.parse(JSON.stringify(text)) as string;
}
