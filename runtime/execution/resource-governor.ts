// Enforces `statementTimeout`, `interrupt` and `memoryLimit` by cooperative polling. JavaScript can't be preempted, so
// generated code counts its work down and calls `poll` when a count runs out. Memory is estimated, not measured: each
// operator registers its buffers, and a poll multiplies their lengths by a size for each row.
import { fail, SqlState } from '../types/errors.js';

export interface Limits {
  /** Milliseconds, or Infinity. */
  readonly timeout: number;
  readonly interrupt: Int32Array | undefined;
  /**
   * Bytes. A function is called only once a statement holds `PROVISIONAL_MEMORY_LIMIT`: finding the heap's size is
   * slow.
   */
  readonly memory: number | (() => number);
}

/** The most rows that table scans read between two polls. */
const ROWS_PER_POLL = 1 << 14;
/** The most iterations of inner loops between two polls. */
const ITERATIONS_PER_POLL = 1 << 17;
/** The limit in bytes until `Limits.memory`, if it is a function, has been called. */
const PROVISIONAL_MEMORY_LIMIT = 1 << 24;
/** A site is a call of `watch` in generated code. Each level of nested statements has its own range of site numbers. */
const SITES_PER_DEPTH = 1 << 20;
/** A string up to this length is covered by the estimated size of its row. */
const LONG_STRING = 32;
/** A buffer's growth by 2 to this power of bytes brings the next poll as much closer as scanning a row does. */
const GROWTH_BITS = 6;
/** The first sites, up to this many, are found by linear search, and any others through a Map. */
const FEW_SITES = 16;

type Growing = { readonly length: number } | { readonly size: number };

/** A buffer that counts against the memory limit, at `bytes` for each of its rows. */
interface Watched {
  readonly site: number;
  rows: Growing;
  bytes: number;
}

/**
 * Stops a statement that runs too long or holds too much. A scan calls `accountWork` for each segment. Inner loops
 * count `iterationsUntilPoll` down, and each segment resets it. So an ordinary inner loop never reaches its call of
 * `poll`, which matters because V8 can't hoist loads out of a loop that has made a call.
 */
export class ResourceGovernor {
  iterationsUntilPoll = ITERATIONS_PER_POLL;
  /** How many statements are running, one inside the other. */
  depth = 0;
  /** What `accountBytes` has counted. Each run of a nested statement or a subquery puts it back when it ends. */
  accountedBytes = 0;
  private readonly limits: Limits;
  private memory: number;
  private rowsUntilPoll = ROWS_PER_POLL;
  /**
   * The iterations between polls. It shrinks for wide rows, so that a statement can't get far past its memory limit.
   */
  private pollInterval = ITERATIONS_PER_POLL;
  private deadline = Infinity;
  /** What has been written or queued, which outlasts the nested statement that did it. */
  private lastingBytes = 0;
  private reservedBytes = 0;
  private readonly watched: Watched[] = [];
  private sites: Map<number, Watched> | null = null;

  constructor(limits: Limits) {
    this.limits = limits;
    this.memory = typeof limits.memory === 'number' ? limits.memory : PROVISIONAL_MEMORY_LIMIT;
  }

  /**
   * Call this when an outermost statement ends. The next one's clock starts at its first poll, so a short one never
   * reads it.
   */
  reset(): void {
    this.pollInterval = ITERATIONS_PER_POLL;
    this.iterationsUntilPoll = ITERATIONS_PER_POLL;
    this.rowsUntilPoll = ROWS_PER_POLL;
    this.deadline = Infinity;
    this.accountedBytes = 0;
    this.lastingBytes = 0;
    this.reservedBytes = 0;
    this.sites = null;
    while (this.watched.length > 0) this.watched.pop();
  }

  /** Counts work, measured in rows scanned, and polls if enough has been done. */
  accountWork(work: number): void {
    this.iterationsUntilPoll = this.pollInterval;
    this.rowsUntilPoll -= work;
    if (this.rowsUntilPoll < 0) this.poll();
  }

  /** Registers a buffer, at `bytes` for each row. It replaces the buffer that the same site registered before. */
  watch(siteInClass: number, rows: Growing, bytes: number): void {
    const site = this.depth * SITES_PER_DEPTH + siteInClass;
    const known = this.watchedAt(site);
    if (known) {
      known.rows = rows;
      known.bytes = bytes;
    } else {
      const entry = { site, rows, bytes };
      this.watched.push(entry);
      if (this.watched.length > FEW_SITES) {
        this.sites ??= new Map();
        this.sites.set(site, entry);
      }
    }
    const bytesPerPoll = typeof this.limits.memory === 'number' ? this.memory / 8 : PROVISIONAL_MEMORY_LIMIT * 2;
    const pollInterval = Math.ceil(bytesPerPoll / bytes);
    if (pollInterval >= this.pollInterval) return;
    this.pollInterval = pollInterval | 0;
    this.iterationsUntilPoll = this.pollInterval;
    this.rowsUntilPoll = Math.min(this.rowsUntilPoll, this.pollInterval);
  }

  /** Counts memory that is held until the statement ends. */
  accountBytes(bytes: number): void {
    this.accountedBytes += bytes;
    if (this.accountedBytes > this.memory) this.poll();
  }

  /** Ends one run of a subquery or of a trigger's query, given `accountedBytes` as it was before the run, and returns the run's result. */
  endRun<Result>(bytesBefore: number, result: Result): Result {
    this.accountedBytes = bytesBefore;
    return result;
  }

  /** Notes that a watched buffer has grown by so many bytes at once, and polls if that has added up. */
  accountGrowth(bytes: number): void {
    this.rowsUntilPoll -= bytes >> GROWTH_BITS;
    if (this.rowsUntilPoll < 0) this.poll();
  }

  /**
   * Counts memory that is held for a while, or with a negative number gives it back. It never throws, so it can be called
   * halfway through the write of a row. If the limit has been passed, the next loop to count its work polls.
   */
  accountQueued(bytes: number): void {
    this.lastingBytes += bytes;
    if (!this.exceedsLimit(this.lastingBytes)) return;
    this.iterationsUntilPoll = 0;
    this.rowsUntilPoll = 0;
  }

  /**
   * Asks for memory that would only save time. A statement gets up to a quarter of its limit, on top of what is
   * counted.
   */
  tryReserve(bytes: number): boolean {
    if (this.exceedsLimit((this.reservedBytes + bytes) * 4)) return false;
    this.reservedBytes += bytes;
    return true;
  }

  /** Counts a long string that an operator keeps, and returns it. */
  accountString<Text extends string | null>(text: Text): Text {
    if (text !== null && text.length > LONG_STRING) this.accountBytes(text.length);
    return text;
  }

  /**
   * Counts the strings that a statement stores in an in-memory table. They are outside the heap, and `cacheSize` bounds
   * them. So they count only against a `memoryLimit` that was chosen, and not against the default, which guards the heap.
   */
  accountWritten(characters: number): void {
    if (typeof this.limits.memory !== 'number') return;
    this.lastingBytes += characters;
    if (this.lastingBytes > this.memory) this.poll();
  }

  /** Throws if the statement has been interrupted, holds too much memory, or has run out of time. */
  poll(): void {
    const { interrupt, timeout } = this.limits;
    this.iterationsUntilPoll = this.pollInterval;
    this.rowsUntilPoll = Math.min(ROWS_PER_POLL, this.pollInterval);
    if (interrupt && Atomics.exchange(interrupt, 0, 0) !== 0)
      fail(SqlState.INTERRUPTED, 'The statement was interrupted');
    let held = this.accountedBytes + this.lastingBytes;
    for (const { rows, bytes } of this.watched) held += ('size' in rows ? rows.size : rows.length) * bytes;
    if (this.exceedsLimit(held))
      fail(SqlState.OUT_OF_MEMORY, `The statement needs more than the ${this.memory} bytes that memoryLimit allows`);
    if (timeout === Infinity) return;
    const now = performance.now();
    if (this.deadline === Infinity) this.deadline = now + timeout;
    else if (now > this.deadline) fail(SqlState.STATEMENT_TIMEOUT, `The statement ran longer than its ${timeout} ms`);
  }

  /**
   * Whether `bytes` is over the limit. A limit that is a function is called only if the figure known so far is too
   * small.
   */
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
