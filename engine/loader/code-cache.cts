/* eslint-disable @typescript-eslint/no-require-imports */
import fs = require('node:fs');

const STAMP_BYTES = 100;

/**
 * The bytecode of a script, in a file beside it: whoever could tamper with one could as well with the other. V8 checks
 * neither that the bytes are whole nor, beyond its length, that the source is the same. So the file is synced before it
 * gets its name, and ends in a stamp of its own length and of the script's time and hash.
 */
class CodeCache {
  readonly path: string;
  readonly source: string;
  readonly bytecode: Buffer | undefined;
  private readonly file: string;
  private readonly version: string;

  private constructor(path: string, hash: string) {
    const { size, mtimeMs } = fs.statSync(path);
    this.path = path;
    this.file = `${path}.${process.versions.v8}-${process.arch}.cache`;
    // One buffer serves both files, as touching new memory takes longer than reading them.
    const buffer = Buffer.allocUnsafeSlow(size * 2);
    this.source = readInto(buffer, path).toString('latin1');
    this.version = `${Math.floor(mtimeMs / 1000)} ${hash}`;
    const bytes = attempt(() => readInto(buffer, this.file));
    const length = (bytes?.length ?? 0) - STAMP_BYTES;
    if (bytes?.toString('latin1', length) === this.stamp(length)) this.bytecode = bytes.subarray(0, length);
  }

  /** Absent unless the script is there and ends in the hash, which it won't once a bundler has moved this code. */
  static of(path: string, hash: string): CodeCache | undefined {
    const cache = attempt(() => new CodeCache(path, hash));
    return cache?.source.endsWith(`${hash}\n`) ? cache : undefined;
  }

  /** Where the folder can't be written, it does nothing, and `make` isn't called. */
  write(make: () => Buffer): void {
    const draft = `${this.file}.${Math.random().toString(36).slice(2)}.draft`;
    const handle = attempt(() => fs.openSync(draft, 'wx', 0o644));
    if (handle === undefined) return;
    attempt(() => {
      try {
        const bytes = make();
        fs.writeFileSync(handle, Buffer.concat([bytes, Buffer.from(this.stamp(bytes.length), 'latin1')]));
        fs.fsyncSync(handle);
      } finally {
        fs.closeSync(handle);
      }
      fs.renameSync(draft, this.file);
    });
    attempt(() => fs.unlinkSync(draft));
  }

  private stamp(length: number): string {
    return `${length} ${this.version}`.padEnd(STAMP_BYTES);
  }
}

function readInto(buffer: Buffer, path: string): Buffer {
  const handle = fs.openSync(path, 'r');
  try {
    let length = 0;
    for (let read = 1; read > 0; length += read)
      read = fs.readSync(handle, buffer, length, buffer.length - length, null);
    return buffer.subarray(0, length);
  } finally {
    fs.closeSync(handle);
  }
}

/** The cache only saves time, so no failure of it is anybody's error. */
function attempt<Result>(step: () => Result): Result | undefined {
  try {
    return step();
  } catch {
    return undefined;
  }
}

export = CodeCache;
