// Tells whether a file has changed without reading it, from its size, inode and times.
//
// A file system's clock advances in ticks of some milliseconds, so an edit that keeps the size and comes in the same
// tick as the last one would go unseen. Git calls such a file "racily clean". Two things prevent it here: a file is
// read only once its tick is over, and a file that Bowler has written is dated slightly earlier than it was written.
import { statSync, utimesSync } from 'node:fs';

export interface Versions {
  /** Returns a text that changes whenever the file does, or `MISSING`. */
  of(path: string): string;
  /** Like `of`, for a file that is about to be read. */
  beforeReading(path: string): string;
  /** Like `of`, for a file that has just been written. */
  afterWriting(path: string): string;
}

export const MISSING = 'missing';

/** Longer than a tick of Linux, macOS and Windows. */
const TICK_MS = 20;

function of(path: string): string {
  try {
    const stats = statSync(path, { bigint: true, throwIfNoEntry: false });
    return stats ? `${stats.ino} ${stats.size} ${stats.mtimeNs} ${stats.ctimeNs}` : MISSING;
  } catch (error) {
    return `unreadable: ${(error as NodeJS.ErrnoException).code}`;
  }
}

function beforeReading(path: string): string {
  const age = Date.now() - (statSync(path, { throwIfNoEntry: false })?.ctimeMs ?? 0);
  if (Math.abs(age) < TICK_MS) Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, TICK_MS - age);
  return of(path);
}

function afterWriting(path: string): string {
  try {
    const { atimeMs, mtimeMs } = statSync(path);
    utimesSync(path, atimeMs / 1000, (mtimeMs - 0.01) / 1000);
    return of(path);
  } catch {
    // Only a file's owner may set its times.
    return beforeReading(path);
  }
}

export const fileVersions: Versions = { of, beforeReading, afterWriting };
