import { USUAL_COLUMNS } from './host.ts';
import type { Session } from './session.ts';

/** Work that is over sooner shows no bar. */
const FIRST_DRAW_MS = 400;
const REDRAW_MS = 100;
const BAR_WIDTH = 24;
const CLEAR_LINE = '\r\x1b[K';

function amount(bytes: number): string {
  if (bytes >= 1e9) return `${(bytes / 1e9).toFixed(2)} GB`;
  return bytes >= 1e6 ? `${(bytes / 1e6).toFixed(0)} MB` : `${(bytes / 1e3).toFixed(0)} kB`;
}

/** A bar where the size is known; otherwise the amount and the rate. */
export function progressLine(done: number, total: number, seconds: number): string {
  const rate = `${amount(done / seconds)}/s`;
  if (total < done || done === 0) return `${amount(done)}  ${rate}`;
  const bar = '█'.repeat(Math.floor((BAR_WIDTH * done) / total)).padEnd(BAR_WIDTH, '░');
  const left = Math.ceil(((total - done) * seconds) / done);
  return `${bar} ${Math.floor((100 * done) / total)}%  ${amount(done)} of ${amount(total)}  ${rate}  ${left} s left`;
}

export class Progress {
  readonly #session: Session;
  readonly #total: number;
  readonly #start = Date.now();
  #next = this.#start + FIRST_DRAW_MS;
  #done = 0;
  #drawn = false;

  /** `total` is 0 if it is not known. */
  constructor(session: Session, total: number) {
    this.#session = session;
    this.#total = total;
    if (!session.watched || session.host.env.TERM === 'dumb') this.#next = Number.POSITIVE_INFINITY;
  }

  advance(count: number): void {
    this.#done += count;
    const now = Date.now();
    if (now < this.#next) return;
    this.#next = now + REDRAW_MS;
    this.#drawn = true;
    const { host } = this.#session;
    const line = progressLine(this.#done, this.#total, (now - this.#start) / 1000);
    this.#session.say(CLEAR_LINE + line.slice(0, (host.columns(host.stderr) ?? USUAL_COLUMNS) - 1));
  }

  clear(): void {
    if (this.#drawn) this.#session.say(CLEAR_LINE);
  }
}
