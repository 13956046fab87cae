// Read marks on real files. Each is a file in the folder `<database>.bowler-readers`, which exists only while there are
// marks. A mark has a claim like a lock's (node-claims.ts), so that one left by a dead process is seen to be stale, and
// then a line with the reader's note in hexadecimal.

import { attempt } from './failures.js';
import type { ReadMark } from './file-system.js';
import { formatClaim, isAlive, ownClaim, parseClaims } from './node-claims.js';
import { codeOf, fs, unlessMissing } from './node-modules.js';

/** A mark without a claim is being written, unless it is older than this many milliseconds. */
const UNCLAIMED_LIFETIME = 60_000;
/** Nothing shows whether a process of another container lives. Its mark counts for this long. */
const FOREIGN_LIFETIME = 24 * 3_600_000;
const TRIES = 5;

/** The marks of this process, which it removes when it exits. */
let ownMarks: Set<ReadMark> | undefined;

const folderOf = (database: string): string => `${database}.bowler-readers`;

export function leaveReadMark(database: string): ReadMark {
  const folder = folderOf(database);
  const path = `${folder}/${process.pid}-${Math.random().toString(36).slice(2)}`;
  const descriptor = createIn(folder, path);
  const marks = trackedMarks();
  const mark: ReadMark = {
    write: (note) => fs().writeFileSync(descriptor, `${Buffer.from(note).toString('hex')}.\n`),
    release() {
      if (!marks.delete(mark)) return;
      attempt(() => fs().closeSync(descriptor));
      attempt(() => fs().unlinkSync(path));
      attempt(() => fs().rmdirSync(folder));
    },
  };
  marks.add(mark);
  try {
    // The writer may be another user.
    attempt(() => fs().fchmodSync(descriptor, 0o644));
    fs().writeFileSync(descriptor, formatClaim(ownClaim(descriptor)));
  } catch (error) {
    mark.release();
    throw error;
  }
  return mark;
}

function trackedMarks(): Set<ReadMark> {
  if (ownMarks) return ownMarks;
  const marks = new Set<ReadMark>();
  process.once('exit', () => marks.forEach((mark) => mark.release()));
  ownMarks = marks;
  return marks;
}

/** The last reader to leave removes the folder, perhaps just as another is about to use it. */
function createIn(folder: string, path: string): number {
  for (let tries = 1; ; tries++) {
    if (attempt(() => fs().mkdirSync(folder))) {
      // Whoever may make files beside the database may leave a mark too.
      attempt(() => fs().chmodSync(folder, fs().statSync(`${folder}/..`).mode & 0o7777));
    }
    try {
      return fs().openSync(path, 'ax');
    } catch (error) {
      if (codeOf(error) !== 'ENOENT' || tries === TRIES) throw error;
    }
  }
}

/** Returns the note of each live mark, which is empty if its reader hasn't written it yet. It removes stale marks. */
export function readMarks(database: string): Uint8Array[] {
  const folder = folderOf(database);
  if (!fs().existsSync(folder)) return [];
  const { realm } = ownClaim(-1);
  const notes = (unlessMissing(() => fs().readdirSync(folder)) ?? []).flatMap((name) => {
    const path = `${folder}/${name}`;
    const file = fs().lstatSync(path, { bigint: true, throwIfNoEntry: false });
    const text = file?.isFile() ? unlessMissing(() => fs().readFileSync(path, 'latin1')) : null;
    if (!file || text === null) return [];
    const [claim] = parseClaims(text);
    const age = Date.now() - Number(file.mtimeMs);
    const note = /^([0-9a-f]+)\.$/m.exec(text)?.[1];
    let isLive = age < (note === undefined ? UNCLAIMED_LIFETIME : FOREIGN_LIFETIME);
    if (claim?.realm === realm) isLive = isAlive(claim, file);
    if (isLive) return [new Uint8Array(Buffer.from(note ?? '', 'hex'))];
    attempt(() => fs().unlinkSync(path));
    return [];
  });
  if (notes.length === 0) attempt(() => fs().rmdirSync(folder));
  return notes;
}
