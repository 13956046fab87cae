// Reads a file of format version 1, which is a header and then commits: the first makes the whole database, and each
// later one changes it. Every whole commit is applied to a new store. Nothing is written to the file.

import type { BlockPool } from '../../storage/block.js';
import { damaged } from '../../storage/byte-stream.js';
import { emptyContents, type Contents } from '../contents.js';
import { readCatalogChanges, readCounters } from '../directory.js';
import type { Source } from '../file-system.js';
import { MAX_SLOT } from '../format.js';
import { putTable, writableTable } from '../log-record.js';
import { replayRows } from '../rows.js';
import { Decoder } from './decoder.js';
import { HEADER_BYTES, Section } from './format.js';
import { FrameReader, type Mark } from './frames.js';
import { readHeader } from './header.js';
import { readIndex, readLayout, readRows } from './read-table.js';

/** Returns the contents, with their store retained, and the end of the last whole commit. */
export function readVersion1(source: Source, pool: BlockPool): Contents & { end: number } {
  const { salt, sealedEnd } = readHeader(source);
  // After the header, so that a writer's new seal is never compared with an old size.
  const size = source.size();
  if (size < sealedEnd) damaged(`it is cut short, to ${size} of ${sealedEnd} bytes`);
  const contents = emptyContents(pool);
  contents.store.retain();
  const frames = new FrameReader(source, size, salt);
  const input = new Decoder(frames);
  const replayUpTo = (end: number): void => {
    while (frames.position < end) replayCommit(input, contents);
    if (frames.position !== end) damaged('its commits do not end where its header says');
  };
  frames.seek({ position: HEADER_BYTES, chain: 0 });
  replayUpTo(sealedEnd);
  const sealed = frames.mark();
  const end = findEnd(frames).position;
  frames.seek(sealed);
  replayUpTo(end);
  return { ...contents, end };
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

function replayCommit(input: Decoder, { store, counters }: Contents): void {
  const spill = (): void => store.spillIfFull();
  input.beginCommit();
  for (let section = input.byte(); section !== Section.End; section = input.byte()) {
    if (section === Section.Catalog) store.catalog = readCatalogChanges(input, store.catalog);
    else if (section === Section.Counters) readCounters(input, counters);
    else if (section === Section.NoTable) putTable(store, input.count(MAX_SLOT), null);
    else if (section === Section.Rows) replayRows(input, writableTable(store, input.count(MAX_SLOT)), spill);
    else if (section === Section.Index) readIndex(input, writableTable(store, input.count(MAX_SLOT)));
    else if (section === Section.Table) {
      const slot = input.count(MAX_SLOT);
      const table = readLayout(input, store.pool);
      putTable(store, slot, table);
      readRows(input, table, spill);
    } else damaged('a commit has a section of no known kind');
    spill();
  }
  input.endCommit();
}
