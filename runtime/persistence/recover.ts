// Crash recovery, which every opening of a file goes through: replays the checkpoint and then each whole commit of the
// log. It ignores a last commit that a crash left unfinished, and refuses a file that is damaged before that.

import { SqlError, SqlState } from '../types/errors.js';
import { emptyContents, type Contents } from './contents.js';
import { Decoder } from './decoder.js';
import { Damage, damaged, messageOf } from './failures.js';
import type { Source } from './file-system.js';
import { HEADER_BYTES } from './format.js';
import { FrameReader, type Mark } from './frames.js';
import { readHeader, type Header } from './header.js';
import { replayCommit } from './replay-commit.js';

/** How a file is laid out. */
export interface Extent {
  readonly header: Header;
  /** The end of its last whole commit. */
  readonly end: Mark;
  readonly size: number;
}

/** Reads every whole commit. `subject` names the source in messages. */
export function recover(source: Source, subject: string): Contents & Extent {
  try {
    return replay(reportingFailures(source, subject), subject);
  } catch (cause) {
    if (cause instanceof SqlError) throw cause;
    // What the decoder lets through may still trip up JSON, the catalog or the store.
    const problem = cause instanceof Damage ? cause.message : `its contents cannot be loaded (${messageOf(cause)})`;
    throw new SqlError(SqlState.DATABASE_DAMAGED, `${subject} is damaged: ${problem}`, { cause });
  }
}

function replay(source: Source, subject: string): Contents & Extent {
  const header = readHeader(source, subject);
  // After the header, so that a writer's new seal is never compared with an old size.
  const size = source.size();
  if (size < header.sealedEnd) damaged(`it is cut short, to ${size} of ${header.sealedEnd} bytes`);
  const contents = emptyContents();
  const frames = new FrameReader(source, size, header.salt);
  const input = new Decoder(frames);
  const replayUpTo = (end: number): void => {
    while (frames.position < end) replayCommit(input, contents);
    if (frames.position !== end) damaged('its commits do not end where its header says');
  };
  frames.seek({ position: HEADER_BYTES, chain: 0 });
  replayUpTo(header.sealedEnd);
  const sealed = frames.mark();
  const end = findEnd(frames);
  frames.seek(sealed);
  replayUpTo(end.position);
  return { ...contents, header, end, size };
}

/** Passes over whole commits, up to where a crash or a writer at work has left the rest unfinished. */
function findEnd(frames: FrameReader): Mark {
  let end = frames.mark();
  while (skipCommit(frames)) end = frames.mark();
  if (!frames.wasSynced(end.position)) return end;
  // A writer may have finished that commit, and begun another, since it was read.
  frames.seek(end);
  if (!skipCommit(frames)) damaged(`the frame at byte ${frames.position}, amid its log, has a wrong checksum`);
  return frames.mark();
}

function skipCommit(frames: FrameReader): boolean {
  while (frames.next()) if (frames.last) return true;
  return false;
}

/** Keeps a failed read from being taken for damage. */
function reportingFailures(source: Source, subject: string): Source {
  const reporting = (step: () => number): number => {
    try {
      return step();
    } catch (cause) {
      throw new SqlError(SqlState.CANNOT_OPEN_DATABASE, `${subject} cannot be read: ${messageOf(cause)}`, { cause });
    }
  };
  return {
    size: () => reporting(() => source.size()),
    read: (target, position) => reporting(() => source.read(target, position)),
  };
}
