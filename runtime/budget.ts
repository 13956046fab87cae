import { fail } from './errors.js';

export interface Limits {
  /** Milliseconds, or Infinity. */
  readonly timeout: number;
  readonly interrupt: Int32Array | undefined;
  readonly memory: number;
}

/** The most rows that are scanned, and that inner loops go round, between two polls. */
const FUEL = 1 << 14;
const SLACK = 1 << 17;
/** Sites of statements that run inside others must not share a number with theirs. */
const SITES_PER_DEPTH = 1 << 20;
const LONG_TEXT = 256;

type Growing = { readonly length: number } | { readonly size: number };

/**
 * Stops a statement that runs too long or holds too much. A scan spends for each segment, and inner loops count
 * `slack` down, which each segment renews. So an ordinary loop never makes a call, which would keep V8 from
 * hoisting anything out of it.
 */
export class Budget {
  slack = SLACK;
  /** How many statements are running, one inside the other. */
  depth = 0;
  private readonly limits: Limits;
  private fuel = FUEL;
  /** So few rows that they can't take the statement far past its memory limit. */
  private period = SLACK;
  private deadline = 0;
  private grown = 0;
  private readonly watched = new Map<number, { readonly rows: Growing; readonly bytes: number }>();

  constructor(limits: Limits) {
    this.limits = limits;
  }

  /** Ends an outermost statement. The next one's clock starts at its first poll, so a small one never reads it. */
  reset(): void {
    this.slack = this.period = SLACK;
    this.fuel = FUEL;
    this.deadline = this.grown = 0;
    if (this.watched.size > 0) this.watched.clear();
  }

  spend(work: number): void {
    this.slack = this.period;
    if ((this.fuel -= work) < 0) this.poll();
  }

  /** Counts the rows that one place in the code keeps, at so many bytes each, until it keeps others. */
  watch(site: number, rows: Growing, bytes: number): void {
    this.watched.set(this.depth * SITES_PER_DEPTH + site, { rows, bytes });
    const period = Math.ceil(this.limits.memory / 8 / bytes);
    if (period >= this.period) return;
    this.slack = this.period = period;
    this.fuel = Math.min(this.fuel, period);
  }

  /** Counts memory that is held until the statement ends. */
  grow(bytes: number): void {
    if ((this.grown += bytes) > this.limits.memory) this.poll();
  }

  /** Counts a computed string that is kept, if it is longer than the rows' size allows for. */
  weigh<Text extends string | null>(text: Text): Text {
    if (text !== null && text.length > LONG_TEXT) this.grow(text.length);
    return text;
  }

  poll(): void {
    const { interrupt, timeout, memory } = this.limits;
    this.slack = this.period;
    this.fuel = Math.min(FUEL, this.period);
    if (interrupt && Atomics.exchange(interrupt, 0, 0) !== 0) fail('57014', 'The statement was interrupted');
    let held = this.grown;
    for (const { rows, bytes } of this.watched.values()) held += ('size' in rows ? rows.size : rows.length) * bytes;
    if (held > memory) fail('53200', `The statement needs more than the ${memory} bytes that memoryLimit allows`);
    if (timeout === Infinity) return;
    const now = performance.now();
    if (this.deadline === 0) this.deadline = now + timeout;
    else if (now > this.deadline) fail('XCL52', `The statement ran longer than its ${timeout} ms`);
  }
}
