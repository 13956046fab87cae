// Steps through a file's bytes by lines, without decoding them, so that a rewrite can copy lines exactly.

export class LineCursor {
  /** The number of the line that comes next. */
  private line = 1;
  private chunk: Buffer = Buffer.alloc(0);

  /** `newline` is the encoded character that ends a line. In UTF-16 it has two bytes, and chunks have even lengths. */
  constructor(
    private readonly chunks: Iterator<Buffer>,
    private readonly newline: Buffer,
  ) {}

  /** Passes `take` the bytes from here to the start of a line, or to the end of the file. */
  advanceTo(line: number, take: (bytes: Buffer) => void): void {
    const { newline } = this;
    while (this.line < line) {
      const { chunk } = this;
      let end = 0;
      for (let at = chunk.indexOf(newline); at >= 0; at = chunk.indexOf(newline, at + 1)) {
        if (at % newline.length !== 0) continue;
        end = at + newline.length;
        if (++this.line === line) break;
      }
      if (this.line === line) {
        this.chunk = chunk.subarray(end);
        return take(chunk.subarray(0, end));
      }
      take(chunk);
      const next = this.chunks.next();
      this.chunk = next.done ? Buffer.alloc(0) : next.value;
      if (next.done) return;
    }
  }
}
