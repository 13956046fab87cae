import { fail, SqlState } from '../types/errors.js';

export interface Limits {
  /** Milliseconds, or Infinity. */
  readonly timeout: number;
  readonly interrupt: Int32Array | undefined;
  /** Bytes. A function is asked only once a statement holds `MODEST_MEMORY`, as finding the heap's size takes time. */
  readonly memory: number | (() => number);
}

/** The most rows that are scanned, and that inner loops go round, between two polls. */
const FUEL = 1 << 14;
const SLACK = 1 << 17;
const MODEST_MEMORY = 1 << 24;
/** Sites of statements that run inside others must not share a number with theirs. */
const SITES_PER_DEPTH = 1 << 20;
const LONG_TEXT = 256;
/** Up to this many sites are searched for in a list. */
const FEW_SITES = 16;

type Growing = { readonly length: number } | { readonly size: number };

interface Watched {
  readonly site: number;
  rows: Growing;
  bytes: number;
}

/**
 * Stops a statement that runs too long or holds too much. A scan spends for each segment, and inner loops count
 * `slack` down, which each segment renews. So an ordinary loop never makes a call, which would keep V8 from
 * hoisting anything out of it.
 */
export class ResourceGovernor {
  iterationsUntilPoll = SLACK;
  /** How many statements are running, one inside the other. */
  depth = 0;
  private readonly limits: Limits;
  private memory: number;
  private rowsUntilPoll = FUEL;
  /** So few rows that they can't take the statement far past its memory limit. */
  private period = SLACK;
  private deadline = Infinity;
  private grown = 0;
  private spared = 0;
  private readonly watched: Watched[] = [];
  private sites: Map<number, Watched> | null = null;

  constructor(limits: Limits) {
    this.limits = limits;
    this.memory = typeof limits.memory === 'number' ? limits.memory : MODEST_MEMORY;
  }

  /** Ends an outermost statement. The next one's clock starts at its first poll, so a small one never reads it. */
  reset(): void {
    this.iterationsUntilPoll = this.period = SLACK;
    this.rowsUntilPoll = FUEL;
    this.deadline = Infinity;
    this.grown = this.spared = 0;
    this.sites = null;
    while (this.watched.length > 0) this.watched.pop();
  }

  spend(work: number): void {
    this.iterationsUntilPoll = this.period;
    if ((this.rowsUntilPoll -= work) < 0) this.poll();
  }

  /** Counts the rows that one place in the code keeps, at so many bytes each, until it keeps others. */
  watch(place: number, rows: Growing, bytes: number): void {
    const site = this.depth * SITES_PER_DEPTH + place;
    const known = this.watchedAt(site);
    if (known) {
      known.rows = rows;
      known.bytes = bytes;
    } else {
      const entry = { site, rows, bytes };
      if (this.watched.push(entry) > FEW_SITES) (this.sites ??= new Map()).set(site, entry);
    }
    const period = Math.ceil((typeof this.limits.memory === 'number' ? this.memory / 8 : MODEST_MEMORY * 2) / bytes);
    if (period >= this.period) return;
    this.iterationsUntilPoll = this.period = period | 0;
    this.rowsUntilPoll = Math.min(this.rowsUntilPoll, this.period);
  }

  /** Counts memory that is held until the statement ends. */
  grow(bytes: number): void {
    if ((this.grown += bytes) > this.memory) this.poll();
  }

  /** Grants memory that only saves time. A statement gets up to a quarter of its limit, beside what is counted. */
  spare(bytes: number): boolean {
    if (this.exceedsLimit((this.spared + bytes) * 4)) return false;
    this.spared += bytes;
    return true;
  }

  /** Counts a computed string that is kept, if it is longer than the rows' size allows for. */
  accountString<Text extends string | null>(text: Text): Text {
    if (text !== null && text.length > LONG_TEXT) this.grow(text.length);
    return text;
  }

  poll(): void {
    const { interrupt, timeout } = this.limits;
    this.iterationsUntilPoll = this.period;
    this.rowsUntilPoll = Math.min(FUEL, this.period);
    if (interrupt && Atomics.exchange(interrupt, 0, 0) !== 0)
      fail(SqlState.INTERRUPTED, 'The statement was interrupted');
    let held = this.grown;
    for (const { rows, bytes } of this.watched) held += ('size' in rows ? rows.size : rows.length) * bytes;
    if (this.exceedsLimit(held))
      fail(SqlState.OUT_OF_MEMORY, `The statement needs more than the ${this.memory} bytes that memoryLimit allows`);
    if (timeout === Infinity) return;
    const now = performance.now();
    if (this.deadline === Infinity) this.deadline = now + timeout;
    else if (now > this.deadline) fail(SqlState.STATEMENT_TIMEOUT, `The statement ran longer than its ${timeout} ms`);
  }

  /** A limit that is a function is asked only when the figure known so far is too small. */
  private exceedsLimit(bytes: number): boolean {
    const { memory } = this.limits;
    if (bytes > this.memory && typeof memory === 'function') this.memory = memory();
    return bytes > this.memory;
  }

  private watchedAt(site: number): Watched | undefined {
    const { watched } = this;
    for (let at = 0; at < watched.length && at < FEW_SITES; at++) if (watched[at].site === site) return watched[at];
    return this.sites?.get(site);
  }
}
