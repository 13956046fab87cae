// Reads the header of a version 1 file, whose magic bytes, version and checksum have been checked. It has two seals,
// each of which says up to where the file was once whole.

import { damaged, viewOf } from '../../storage/byte-stream.js';
import { checksum } from '../checksum.js';
import type { Source } from '../file-system.js';
import { getOffset, HEADER_BYTES } from './format.js';

const SALT_AT = 16;
const CHECKPOINT_END_AT = 20;
const SEALS_AT = [32, 48];

export interface Header {
  /** Tells this file's frames from those of any other. */
  readonly salt: number;
  /** Anything wrong before this position is damage, and not the torn end that a crash leaves. */
  readonly sealedEnd: number;
}

export function readHeader(source: Source): Header {
  const bytes = new Uint8Array(HEADER_BYTES);
  if (source.read(bytes, 0) < HEADER_BYTES) damaged('it ends within its header');
  const view = viewOf(bytes);
  const salt = view.getInt32(SALT_AT, true);
  const checkpointEnd = getOffset(view, CHECKPOINT_END_AT);
  const seals = SEALS_AT.filter((at) => view.getInt32(at + 12, true) === checksum(bytes, at, at + 12, salt));
  const sealedEnd = Math.max(...seals.map((at) => getOffset(view, at)));
  if (checkpointEnd <= HEADER_BYTES || sealedEnd < checkpointEnd) damaged('its header has no valid length');
  return { salt, sealedEnd };
}
