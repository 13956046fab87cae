// Keeps V8's bytecode for the engine in a file beside the engine's script, so that later processes start without
// compiling it. `index.cts` uses it. Whoever could tamper with the cache could equally tamper with the script.

/* eslint-disable @typescript-eslint/no-require-imports */
import fs = require('node:fs');

const STAMP_BYTES = 100;
const COMPARISON_BYTES = 64 * 1024;

/**
 * A script and its cached bytecode. V8 crashes on damaged bytecode, and checks only the length of the source. The cache
 * file therefore holds the bytecode twice, and then a stamp with its length and the script's modification time and hash.
 * Comparing two copies is native code, whereas a checksum would need a cold JavaScript loop or the loading of
 * `node:zlib`.
 */
class CodeCache {
  readonly path: string;
  readonly source: string;
  /** Absent if there is no cache file, or it is stale or damaged. */
  readonly bytecode: Buffer | undefined;
  private readonly file: string;
  private readonly version: string;

  private constructor(path: string, hash: string) {
    const { size, mtimeMs } = fs.statSync(path);
    this.path = path;
    this.file = `${path}.${process.versions.v8}-${process.arch}.cache`;
    // One buffer serves both files, as touching new memory takes longer than reading them.
    const buffer = Buffer.allocUnsafeSlow(size * 2);
    this.source = withFile(path, (handle) => readAt(handle, 0, buffer)).toString('latin1');
    this.version = `${Math.floor(mtimeMs / 1000)} ${hash}`;
    this.bytecode = attempt(() => withFile(this.file, (handle) => this.readBytecode(handle, buffer)));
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
        fs.writeFileSync(handle, Buffer.concat([bytes, bytes, Buffer.from(this.stamp(bytes.length), 'latin1')]));
        fs.fsyncSync(handle);
      } finally {
        fs.closeSync(handle);
      }
      fs.renameSync(temporary, this.file);
    });
    attempt(() => fs.unlinkSync(temporary));
  }

  /** Reads the first copy of the bytecode, into `spare` if it fits, and checks it against the stamp and the second. */
  private readBytecode(handle: number, spare: Buffer): Buffer | undefined {
    const length = (fs.fstatSync(handle).size - STAMP_BYTES) / 2;
    if (!Number.isInteger(length) || length <= 0) return undefined;
    const piece = Buffer.allocUnsafeSlow(COMPARISON_BYTES);
    if (readAt(handle, 2 * length, piece).toString('latin1') !== this.stamp(length)) return undefined;
    const room = length <= spare.length ? spare.subarray(0, length) : Buffer.allocUnsafeSlow(length);
    const bytecode = readAt(handle, 0, room);
    for (let at = 0; at < length; at += COMPARISON_BYTES) {
      const copy = readAt(handle, length + at, piece).subarray(0, length - at);
      if (!copy.equals(bytecode.subarray(at, at + COMPARISON_BYTES))) return undefined;
    }
    return bytecode;
  }

  private stamp(length: number): string {
    return `${length} ${this.version}`.padEnd(STAMP_BYTES);
  }
}

/** Fills `buffer` from a position in a file, and returns the part that was filled. */
function readAt(handle: number, position: number, buffer: Buffer): Buffer {
  let length = 0;
  for (let read = 1; read > 0 && length < buffer.length; length += read)
    read = fs.readSync(handle, buffer, length, buffer.length - length, position + length);
  return buffer.subarray(0, length);
}

function withFile<Result>(path: string, use: (handle: number) => Result): Result {
  const handle = fs.openSync(path, 'r');
  try {
    return use(handle);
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
