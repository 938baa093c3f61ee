/** Welch's t-test between two classes of samples, taken one at a time by Welford's recurrence. */
export class Welch {
  readonly #count = [0, 0];
  readonly #mean = [0, 0];
  readonly #squares = [0, 0];

  add(group: number, value: number): void {
    const delta = value - this.#mean[group];
    this.#mean[group] += delta / ++this.#count[group];
    this.#squares[group] += delta * (value - this.#mean[group]);
  }

  /** The mean of class 0 less that of class 1. */
  get difference(): number {
    return this.#mean[0] - this.#mean[1];
  }

  /** The difference in standard errors. It is 0 until each class has two samples. */
  get t(): number {
    if (Math.min(...this.#count) < 2 || this.difference === 0) return 0;
    const [a, b] = this.#count.map((count, group) => this.#squares[group] / (count - 1) / count);
    return this.difference / Math.sqrt(a + b);
  }
}
