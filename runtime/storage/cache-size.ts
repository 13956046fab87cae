// The value of the `cacheSize` option. Its default depends on the memory that the process may use, and finding that out
// takes longer than opening a small database. So the default is worked out only once a database is no longer small.

/** Every default is at least this large. */
const MIN_DEFAULT = 1 << 24;

export class CacheSize {
  /** The size in bytes or, while the default hasn't been worked out, a lower bound of it. */
  known: number;
  private findDefault: (() => number) | null = null;

  constructor(setting: number | (() => number)) {
    this.known = typeof setting === 'number' ? setting : MIN_DEFAULT;
    if (typeof setting === 'function') this.findDefault = setting;
  }

  get bytes(): number {
    if (this.findDefault !== null) {
      this.known = Math.max(MIN_DEFAULT, this.findDefault());
      this.findDefault = null;
    }
    return this.known;
  }

  isExceededBy(bytes: number): boolean {
    return bytes > this.known && bytes > this.bytes;
  }
}
