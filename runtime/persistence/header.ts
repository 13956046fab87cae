// Reads and writes the 64-byte header of a database file. It holds the format version, where the checkpoint ends, and
// two seals. A seal records the file's length at a clean close, so that a truncated file is noticed.

import { fail, SqlState } from '../types/errors.js';
import { checksum } from './checksum.js';
import { damaged } from './failures.js';
import type { FileHandle, Source } from './file-system.js';
import { getOffset, HEADER_BYTES, setOffset, VERSION, viewOf } from './format.js';

const MAGIC = Array.from('BowlerDB\r\n\x1a\n', (character) => character.charCodeAt(0));
const VERSION_AT = 12;
const SALT_AT = 16;
const CHECKPOINT_END_AT = 20;
const CHECKSUM_AT = 28;
const SEALS_AT = 32;
const SEAL_BYTES = 16;

export interface Header {
  /** Tells this file's frames from those of any other. */
  readonly salt: number;
  readonly checkpointEnd: number;
  /** The file was once whole up to here, so anything wrong before it is damage. */
  readonly sealedEnd: number;
  /** Which of the two seals doesn't say so, and may be overwritten. */
  readonly spareSeal: number;
}

export function encodeHeader(salt: number, checkpointEnd: number): Uint8Array {
  const bytes = new Uint8Array(HEADER_BYTES);
  const view = viewOf(bytes);
  bytes.set(MAGIC);
  view.setUint32(VERSION_AT, VERSION, true);
  view.setUint32(SALT_AT, salt, true);
  setOffset(view, CHECKPOINT_END_AT, checkpointEnd);
  view.setUint32(CHECKSUM_AT, checksum(bytes, 0, CHECKSUM_AT, 0), true);
  for (const seal of [0, 1]) bytes.set(encodeSeal(salt, checkpointEnd), SEALS_AT + seal * SEAL_BYTES);
  return bytes;
}

/** Records that the file is whole up to `end`. If this write is torn, the other seal still stands. */
export function writeSeal(file: FileHandle, header: Header, end: number): void {
  file.write(encodeSeal(header.salt, end), SEALS_AT + header.spareSeal * SEAL_BYTES);
}

/** `subject` names the source in messages. */
export function readHeader(source: Source, subject: string): Header {
  const bytes = new Uint8Array(HEADER_BYTES);
  const view = viewOf(bytes);
  const length = source.read(bytes, 0);
  if (length === 0) fail(SqlState.CANNOT_OPEN_DATABASE, `${subject} is empty, which a Bowler database never is`);
  if (MAGIC.some((byte, at) => bytes[at] !== byte))
    fail(SqlState.CANNOT_OPEN_DATABASE, `${subject} is not a Bowler database`);
  const version = view.getUint32(VERSION_AT, true);
  if (version > VERSION) {
    fail(
      SqlState.UNSUPPORTED_FORMAT_VERSION,
      `${subject} has format version ${version}, but this release of Bowler reads up to version ${VERSION}`,
    );
  }
  if (length < HEADER_BYTES) damaged('it ends within its header');
  if (view.getUint32(CHECKSUM_AT, true) !== checksum(bytes, 0, CHECKSUM_AT, 0))
    damaged('its header has a wrong checksum');
  const salt = view.getUint32(SALT_AT, true);
  const checkpointEnd = getOffset(view, CHECKPOINT_END_AT);
  const [first, second] = [SEALS_AT, SEALS_AT + SEAL_BYTES].map((at) =>
    view.getUint32(at + 12, true) === checksum(bytes, at, at + 12, salt) ? getOffset(view, at) : -1,
  );
  const sealedEnd = Math.max(first, second);
  if (checkpointEnd <= HEADER_BYTES || sealedEnd < checkpointEnd) damaged('its header has no valid length');
  return { salt, checkpointEnd, sealedEnd, spareSeal: first < second ? 0 : 1 };
}

function encodeSeal(salt: number, end: number): Uint8Array {
  const bytes = new Uint8Array(SEAL_BYTES);
  const view = viewOf(bytes);
  setOffset(view, 0, end);
  view.setUint32(12, checksum(bytes, 0, 12, salt), true);
  return bytes;
}
