// The header of a database file: its magic bytes, its format version, and two copies of the root. The root says where the
// last checkpoint's directory and the log are. Writing a new root is the one step that makes a checkpoint count.
//
// A new root goes to one copy, which is synced, and then to the other. A write that a power cut tears leaves the other
// copy whole, and a byte that is damaged later does too.

import type { BlockRef } from '../storage/block.js';
import { ByteReader, ByteWriter, damaged, viewOf } from '../storage/byte-stream.js';
import { fail, SqlState } from '../types/errors.js';
import { checksum } from './checksum.js';
import type { Source } from './file-system.js';
import { GRANULE, HEADER_BYTES, readRef, VERSION, writeRef } from './format.js';

const MAGIC = Array.from('BowlerDB\r\n\x1a\n', (character) => character.charCodeAt(0));
const SQLITE_MAGIC = 'SQLite format 3\0';
const VERSION_AT = 12;
/** The magic bytes, the version, and zeros where version 1 had the rest of its checksummed fields. */
const PREAMBLE_BYTES = 32;
export const ROOT_BYTES = 64;
export const ROOT_POSITIONS = [64, GRANULE] as const;

/** A stretch of the file. */
export interface Extent {
  readonly position: number;
  readonly length: number;
}

export const NO_LOG: Extent = { position: 0, length: 0 };

export interface Root {
  /** Grows with each root, so that the newer of two copies can be told. */
  readonly sequence: number;
  /** Tells the log frames that were written after this root from any older ones in the same place. */
  readonly salt: number;
  readonly directory: BlockRef;
  /** Nothing from here on is in use. */
  readonly end: number;
  /** `NO_LOG` in a file that was closed cleanly. */
  readonly log: Extent;
}

export interface Header {
  readonly root: Root;
  /** The copy to overwrite first, because the other one is known to hold `root`. */
  readonly spareCopy: 0 | 1;
  /** A migration was cut short, and the root is still at the end of the file (see migrate.ts). */
  readonly isUnfinished: boolean;
}

export function newSalt(): number {
  return (1 + Math.floor(Math.random() * 0xffffffff)) | 0;
}

export function encodePreamble(): Uint8Array {
  const bytes = new Uint8Array(PREAMBLE_BYTES);
  bytes.set(MAGIC);
  viewOf(bytes).setUint32(VERSION_AT, VERSION, true);
  return bytes;
}

export function encodeRoot({ sequence, salt, directory, end, log }: Root): Uint8Array {
  const out = new ByteWriter(ROOT_BYTES);
  out.double(sequence);
  writeRef(out, directory);
  out.double(end);
  out.double(log.position);
  out.int32(log.length);
  out.int32(salt);
  out.int32(0);
  out.int32(checksum(out.bytes, 0, ROOT_BYTES - 4, VERSION));
  return out.written;
}

export function encodeHeader(root: Root): Uint8Array {
  const bytes = new Uint8Array(HEADER_BYTES);
  bytes.set(encodePreamble());
  for (const position of ROOT_POSITIONS) bytes.set(encodeRoot(root), position);
  return bytes;
}

/** Returns the root at `at` in `bytes`, or null if it has a wrong checksum. */
export function decodeRoot(bytes: Uint8Array, at: number): Root | null {
  const input = new ByteReader(bytes, at, at + ROOT_BYTES);
  const checked = at + ROOT_BYTES - 4;
  if (bytes.length < input.end || input.view.getInt32(checked, true) !== checksum(bytes, at, checked, VERSION)) {
    return null;
  }
  const sequence = input.double();
  const directory = readRef(input);
  const end = input.double();
  const log = { position: input.double(), length: input.int32() };
  const isValid = [sequence, end, log.position, log.length].every(
    (number) => Number.isSafeInteger(number) && number >= 0,
  );
  if (!isValid || end < HEADER_BYTES || log.position + log.length > end) damaged('its header has no valid length');
  return { sequence, directory, end, log, salt: input.int32() };
}

/** Returns the header, or 1 for a file of format version 1. `subject` names the source in messages. */
export function readHeader(source: Source, subject: string): Header | 1 {
  const bytes = new Uint8Array(HEADER_BYTES);
  const length = source.read(bytes, 0);
  if (length === 0) fail(SqlState.CANNOT_OPEN_DATABASE, `${subject} is empty, which a Bowler database never is`);
  const hasMagic = MAGIC.every((byte, at) => bytes[at] === byte);
  const view = viewOf(bytes);
  const version = view.getUint32(VERSION_AT, true);
  if (hasMagic && version === 1 && view.getInt32(28, true) === checksum(bytes, 0, 28, 0)) return 1;
  if (hasMagic && version === VERSION) {
    const [first, second] = ROOT_POSITIONS.map((position) => decodeRoot(bytes, position));
    if (first && (!second || first.sequence >= second.sequence))
      return { root: first, spareCopy: 1, isUnfinished: false };
    if (second) return { root: second, spareCopy: 0, isUnfinished: false };
  }
  const migrated = readTrailingRoot(source);
  if (migrated) return { root: migrated, spareCopy: 0, isUnfinished: true };
  if (String.fromCharCode(...bytes.subarray(0, SQLITE_MAGIC.length)) === SQLITE_MAGIC) {
    fail(
      SqlState.CANNOT_OPEN_DATABASE,
      `${subject} is not a Bowler database, but a SQLite one. Copy it with: npx bowler import NEW.db OLD.sqlite`,
    );
  }
  if (!hasMagic) fail(SqlState.CANNOT_OPEN_DATABASE, `${subject} is not a Bowler database`);
  if (version > VERSION) {
    fail(
      SqlState.UNSUPPORTED_FORMAT_VERSION,
      `${subject} has format version ${version}, but this release of Bowler reads up to version ${VERSION}`,
    );
  }
  const isShort = length < (version === 1 ? 64 : HEADER_BYTES);
  return damaged(isShort ? 'it ends within its header' : 'its header has a wrong checksum');
}

function readTrailingRoot(source: Source): Root | null {
  const position = source.size() - ROOT_BYTES;
  if (position < HEADER_BYTES || position % GRANULE !== 0) return null;
  const bytes = new Uint8Array(ROOT_BYTES);
  source.read(bytes, position);
  const root = decodeRoot(bytes, 0);
  return root?.end === position ? root : null;
}
