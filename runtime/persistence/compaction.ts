// Moves the blocks at the end of a file into the holes before them, so that the file can be truncated. A moved block gets
// a new reference, so each block above it is copied too. This works on the blocks' bytes, whatever kind they are.

import type { BlockRef } from '../storage/block.js';
import { putBlock, readBytes, type BlockSink } from './blocks/codec.js';
import type { Source } from './file-system.js';
import { hasChildren, readChildren, writeChildren } from './format.js';

/** Copies each block at or below `top` that reaches past `limit`, and returns the new reference of `top`. */
export function moveBlocks(source: Pick<Source, 'read'>, sink: BlockSink, top: BlockRef, limit: number): BlockRef {
  /** By old position, since several blocks may share a child. */
  const moved = new Map<number, BlockRef>();
  const move = (ref: BlockRef): BlockRef => {
    const mustMove = ref.position + ref.length > limit;
    if (!mustMove && !hasChildren(ref)) return ref;
    if (moved.has(ref.position)) return moved.get(ref.position)!;
    const input = readBytes(source, ref);
    let copy: BlockRef;
    if (hasChildren(ref)) {
      const old = readChildren(input);
      const payload = input.bytes.slice(0, input.end);
      const children = old.map(move);
      if (!mustMove && children.every((child, at) => child === old[at])) return ref;
      copy = putBlock(sink, children, (out) => {
        out.raw(payload);
        writeChildren(out, children);
      });
    } else copy = { ...ref, position: sink.put(input.bytes, ref.checksum) };
    moved.set(ref.position, copy);
    return copy;
  };
  return move(top);
}
