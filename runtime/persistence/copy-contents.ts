// Writes a whole database as new blocks, for `serialize`, `backup` and the migration of an old file. Unlike a checkpoint
// it leaves the blocks in memory as they are, and it leaves out whatever deleted rows have left behind: their values,
// the words that only they used, and their keys in the inner nodes of indexes.

import { BlockPool, Epoch, type Block, type BlockRef } from '../storage/block.js';
import { NODE_ENTRIES, type BTree } from '../storage/btree.js';
import { UNUSED_WORD, WordList } from '../storage/dictionary.js';
import { GROUP_SEGMENTS, LIVE } from '../storage/layout.js';
import { Segment, SegmentGroup } from '../storage/segment.js';
import { StringVector } from '../storage/string-vector.js';
import type { TableStore } from '../storage/table-store.js';
import type { TreeNode } from '../storage/tree-node.js';
import { newVector, type Vector } from '../storage/vectors.js';
import type { Representation } from '../types/types.js';
import { writeBlock, type BlockSink } from './blocks/codec.js';
import type { Contents } from './contents.js';
import { putCatalog, putDirectory } from './directory.js';

/** Returns the reference of the copy's directory. */
export function copyContents(sink: BlockSink, { store, counters }: Contents): BlockRef {
  // The blocks that are made on the way belong to no database.
  const epoch = new Epoch(new BlockPool(store.pool.cacheSize), false);
  const records = store.tables.map((table) => table && copyTable(sink, table, epoch));
  return putDirectory(sink, putCatalog(sink, store.catalog), records, counters);
}

function copyBlock(sink: BlockSink, block: Block): BlockRef {
  const children = block.load().children();
  const refs = children.map((child) => copyBlock(sink, child));
  // Reading the children may have evicted their parent.
  return writeBlock(sink, block.load(), refs);
}

function copyTable(sink: BlockSink, table: TableStore, epoch: Epoch): BlockRef {
  for (const dictionary of table.dictionaries) dictionary?.load();
  const usedCodes = table.dictionaries.map((dictionary) => dictionary && new Uint8Array(dictionary.words.length));
  const groups: BlockRef[] = [];
  for (let first = 0; first < table.segmentCount; first += GROUP_SEGMENTS) {
    const segments: Segment[] = [];
    const vectors: BlockRef[] = [];
    for (let number = first; number < Math.min(table.segmentCount, first + GROUP_SEGMENTS); number++) {
      const segment = table.segment(number);
      const copy = new Segment(epoch, [], segment.live);
      copy.length = segment.length;
      copy.free = segment.free;
      segment.columns.forEach((vector, slot) => {
        if (!vector) return;
        const kept = withoutDeadRows(vector.load(), segment, table.layout[slot]!, epoch);
        if (kept instanceof StringVector) for (const code of kept.load().codes) usedCodes[slot]![code] = 1;
        vectors.push(copyBlock(sink, kept));
        // The group's block needs only the zone map.
        if (kept !== vector) kept.unload();
        copy.columns.push(kept);
      });
      segments.push(copy);
    }
    groups.push(writeBlock(sink, new SegmentGroup(epoch, segments, table.layout, table.dictionaries), vectors));
  }
  const wordLists = table.dictionaries.flatMap((dictionary, slot) => {
    const words = dictionary?.words.map((word, code) => (usedCodes[slot]![code] === 1 ? word : UNUSED_WORD));
    return words ? copyBlock(sink, new WordList(epoch, words)) : [];
  });
  const roots = table.indexes.flatMap((tree) => (tree ? copyNode(sink, tree.withRoot(epoch), tree.root, null) : []));
  return writeBlock(sink, table, [...wordLists, ...groups, ...roots]);
}

/** Returns the vector itself if every used slot is live, and otherwise a copy in which the others are blank. */
function withoutDeadRows(vector: Vector, { live, length, free }: Segment, kind: Representation, epoch: Epoch): Vector {
  if (free === 0 && length === live.length) return vector;
  if (!(vector instanceof StringVector)) {
    const copy = newVector(kind, epoch, live.length) as Exclude<Vector, StringVector>;
    for (let row = 0; row < length; row++) if (live[row] === LIVE) copy.set(row, vector.get(row) as never);
    return copy;
  }
  const copy = vector.copy(epoch, live.length);
  for (let row = 0; row < live.length; row++) if (live[row] !== LIVE) copy.blank(row);
  return copy;
}

/** Copies a subtree, and adds its least entry to `parent`. `tree` makes the new inner nodes. */
function copyNode(sink: BlockSink, tree: BTree, node: TreeNode, parent: TreeNode | null): BlockRef {
  const children = node.load().nodes;
  const copy = children === null ? node : tree.newNode(NODE_ENTRIES, children);
  const refs = children?.map((child) => copyNode(sink, tree, child, copy)) ?? [];
  if (parent) tree.copyEntries(copy, 0, 1, parent, parent.count);
  return writeBlock(sink, copy, refs);
}
