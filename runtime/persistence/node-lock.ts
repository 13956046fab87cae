// The lock that keeps a second writer out of a database file. It is a file of its own, because Node has no call that
// locks a file. Some systems have a flag that does so on opening. On the others, each contender appends a claim to the
// lock file (see node-claims.ts).

import { attempt } from './failures.js';
import type { Lock } from './file-system.js';
import {
  formatClaim,
  isAlive,
  isOpenForWriting,
  isSameFile,
  ownClaim,
  parseClaims,
  type Claim,
} from './node-claims.js';
import { codeOf, fs, unlessMissing } from './node-modules.js';

const BSD_EXCLUSIVE = 0x20;
const EXCLUSIVE_FLAGS: Partial<Record<NodeJS.Platform, number>> = {
  darwin: BSD_EXCLUSIVE,
  freebsd: BSD_EXCLUSIVE,
  netbsd: BSD_EXCLUSIVE,
  openbsd: BSD_EXCLUSIVE,
  win32: 0x10000000,
};
const TRIES = 20;

type Outcome = 'won' | 'lost' | 'again';

/** Locks the database at a resolved path, or returns `null` if another has. */
export function lockFile(database: string): Lock | null {
  const path = `${database}.bowler-lock`;
  const exclusive = EXCLUSIVE_FLAGS[process.platform];
  for (let tries = 0; tries < TRIES; tries++) {
    const descriptor = openLockFile(path, exclusive);
    if (descriptor === null) return null;
    if (descriptor === 'again') continue;
    let outcome: Outcome = 'lost';
    try {
      outcome = exclusive === undefined ? queue(path, descriptor) : 'won';
      // The last holder may have removed the file after it was opened here.
      if (outcome === 'won' && !isAt(path, descriptor)) outcome = 'again';
    } finally {
      if (outcome !== 'won') fs().closeSync(descriptor);
    }
    if (outcome === 'lost') return null;
    if (outcome === 'again') continue;
    shareWithWriters(descriptor, database);
    const lock = heldLock(path, descriptor);
    if (!isWrittenThroughHardLink(database)) return lock;
    lock.release();
    return null;
  }
  return null;
}

function openLockFile(path: string, exclusive: number | undefined): number | null | 'again' {
  const { O_RDWR, O_CREAT, O_APPEND, O_NONBLOCK = 0, O_NOFOLLOW = 0 } = fs().constants;
  try {
    return fs().openSync(path, O_RDWR | O_CREAT | O_NOFOLLOW | O_NONBLOCK | (exclusive ?? O_APPEND));
  } catch (error) {
    if (codeOf(error) === 'EAGAIN' || codeOf(error) === 'EBUSY') return null;
    if (codeOf(error) === 'EACCES' && fs().existsSync(path)) return removeIfStale(path, exclusive);
    throw error;
  }
}

/** Deals with another user's lock file, which this user can't write: removes it, unless its holder is alive. */
function removeIfStale(path: string, exclusive: number | undefined): null | 'again' {
  const { O_RDONLY, O_NONBLOCK = 0, O_NOFOLLOW = 0 } = fs().constants;
  let descriptor: number;
  try {
    descriptor = fs().openSync(path, O_RDONLY | O_NOFOLLOW | O_NONBLOCK | (exclusive ?? 0));
  } catch (error) {
    if (codeOf(error) === 'EAGAIN' || codeOf(error) === 'EBUSY') return null;
    if (codeOf(error) === 'ENOENT') return 'again';
    throw error;
  }
  try {
    const { realm } = ownClaim(descriptor);
    const file = fs().fstatSync(descriptor, { bigint: true });
    if (readClaims(descriptor).some((claim) => claim.realm === realm && isAlive(claim, file))) return null;
    if (isAt(path, descriptor)) unlessMissing(() => fs().unlinkSync(path));
    return 'again';
  } finally {
    fs().closeSync(descriptor);
  }
}

/**
 * Gives the lock file the database's owner, and lets whoever may write the database write it too. If this process dies,
 * any of them can then take the lock, even in a folder where users can't remove each other's files.
 */
function shareWithWriters(descriptor: number, database: string): void {
  const model = fs().statSync(database, { throwIfNoEntry: false });
  if (!attempt(() => model && fs().fchownSync(descriptor, model.uid, model.gid))) {
    attempt(() => fs().fchownSync(descriptor, -1, model!.gid));
  }
  attempt(() => fs().fchmodSync(descriptor, 0o644 | ((model?.mode ?? 0) & 0o022)));
}

/** Appends a claim, which wins if none before it is alive. Appends are atomic, so of two the later sees the earlier. */
function queue(path: string, descriptor: number): Outcome {
  const own = ownClaim(descriptor);
  const file = fs().fstatSync(descriptor, { bigint: true });
  const isOwn = (claim: Claim): boolean => formatClaim(claim) === formatClaim(own);
  const isRival = (claim: Claim): boolean =>
    claim.realm === own.realm && !(claim.pid === own.pid && claim.descriptor === descriptor) && isAlive(claim, file);
  // Looking first keeps a process that polls from growing the file.
  if (readClaims(descriptor).some(isRival)) return 'lost';
  fs().writeFileSync(descriptor, formatClaim(own));
  const claims = readClaims(descriptor);
  const earlier = claims.slice(0, claims.findLastIndex(isOwn));
  if (earlier.some(isRival)) return 'lost';
  if (earlier.every((claim) => claim.realm === own.realm)) return 'won';
  // Nothing shows whether a process of another container lives. If it does, it finds its lock gone and stops writing.
  if (isAt(path, descriptor)) unlessMissing(() => fs().unlinkSync(path));
  return 'again';
}

function readClaims(descriptor: number): Claim[] {
  const bytes = Buffer.alloc(fs().fstatSync(descriptor).size);
  return parseClaims(bytes.toString('latin1', 0, fs().readSync(descriptor, bytes, 0, bytes.length, 0)));
}

function isAt(path: string, descriptor: number): boolean {
  const named = fs().statSync(path, { bigint: true, throwIfNoEntry: false });
  return isSameFile(named, fs().fstatSync(descriptor, { bigint: true }));
}

/** Each name of a file has a lock of its own, so a writer under another name must be found by its open file. */
function isWrittenThroughHardLink(database: string): boolean {
  const file = fs().statSync(database, { bigint: true, throwIfNoEntry: false });
  return file !== undefined && file.nlink > 1 && isOpenForWriting(file);
}

function heldLock(path: string, descriptor: number): Lock {
  return {
    isHeld: () => fs().fstatSync(descriptor).nlink > 0,
    release() {
      const remove = (): boolean => attempt(() => fs().unlinkSync(path));
      // Windows removes no file that is locked. Elsewhere it must go first, or it might be the next holder's by then.
      if (process.platform !== 'win32' && isAt(path, descriptor)) remove();
      fs().closeSync(descriptor);
      if (process.platform === 'win32') remove();
    },
  };
}
