// Keeps V8's bytecode for the engine in a file beside the engine's script, so that later processes start without
// compiling it. `index.cts` uses it. Whoever could tamper with the cache could equally tamper with the script.

/* eslint-disable @typescript-eslint/no-require-imports */
import fs = require('node:fs');

const STAMP_BYTES = 100;

/**
 * A script and its cached bytecode. V8 checks neither that the bytecode is complete nor, beyond its length, that the
 * source is unchanged. The cache file is therefore synced before it is renamed into place, and ends in a stamp with its
 * own length and the script's modification time and hash.
 */
class CodeCache {
  readonly path: string;
  readonly source: string;
  /** Absent if there is no cache file, or its stamp doesn't match. */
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

  /**
   * Returns `undefined` unless the script exists and ends in `hash`, which it won't if a bundler has moved this code.
   */
  static of(path: string, hash: string): CodeCache | undefined {
    const cache = attempt(() => new CodeCache(path, hash));
    return cache?.source.endsWith(`${hash}\n`) ? cache : undefined;
  }

  /** Writes the cache file atomically. If the folder is not writable, this does nothing, and doesn't call `make`. */
  write(make: () => Buffer): void {
    const temporary = `${this.file}.${Math.random().toString(36).slice(2)}.draft`;
    const handle = attempt(() => fs.openSync(temporary, 'wx', 0o644));
    if (handle === undefined) return;
    attempt(() => {
      try {
        const bytes = make();
        fs.writeFileSync(handle, Buffer.concat([bytes, Buffer.from(this.stamp(bytes.length), 'latin1')]));
        fs.fsyncSync(handle);
      } finally {
        fs.closeSync(handle);
      }
      fs.renameSync(temporary, this.file);
    });
    attempt(() => fs.unlinkSync(temporary));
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

/** Ignores any error. The cache only saves time, so the program must work without it. */
function attempt<Result>(step: () => Result): Result | undefined {
  try {
    return step();
  } catch {
    return undefined;
  }
}

export = CodeCache;
