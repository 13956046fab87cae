// What storage knows about the running statements of all databases in this thread. The executor keeps it up to date.
// The block cache uses the clock to tell which blocks are used again, and the file's garbage collector uses the
// nesting depth to know when no statement can still need the blocks that it has set aside.

const CLOCK_MASK = 0x3fffffff;

class Activity {
  /** Advances with each statement, and wraps around so that it stays a small integer. */
  clock = 1;
  private depth = 0;
  private whenIdle: (() => void)[] | null = null;

  tick(): void {
    this.clock = (this.clock + 1) & CLOCK_MASK;
  }

  /** Returns how far the clock has advanced since it showed `earlier`. */
  ticksSince(earlier: number): number {
    return (this.clock - earlier) & CLOCK_MASK;
  }

  /** Notes the start of a statement that may write, or may run code that does. */
  begin(): void {
    this.tick();
    this.depth++;
  }

  end(): void {
    this.depth--;
    if (this.depth === 0 && this.whenIdle !== null) this.runDeferred();
  }

  get isIdle(): boolean {
    return this.depth === 0;
  }

  /** Calls `action` once the outermost running statement has ended, or now if none is running. */
  afterwards(action: () => void): void {
    if (this.depth === 0) return action();
    this.whenIdle ??= [];
    this.whenIdle.push(action);
  }

  private runDeferred(): void {
    const actions = this.whenIdle!;
    this.whenIdle = null;
    for (const action of actions) action();
  }
}

export const activity = new Activity();
