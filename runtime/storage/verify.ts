// The integrity check of a table's storage: verifies that its counts, zone maps and indexes agree with its rows.
// `db.check()` and the storage tests call it.

import type { BTree } from './btree.js';
import { FREE, LIVE, SEGMENT_ROWS } from './layout.js';
import { BooleanVector } from './number-vectors.js';
import type { Segment } from './segment.js';
import { StringVector } from './string-vector.js';
import type { TableStore } from './table-store.js';
import type { TreeNode } from './tree-node.js';

/** Returns what is wrong with a table's counts, columns and indexes: the first problem of each, or nothing. */
export function verifyTable(table: TableStore): string[] {
  const problems = [
    verifyCounts(table),
    ...table.layout.map((kind, slot) => kind && about(`column ${slot}`, verifyColumn(table, slot))),
    ...table.indexes.map((tree, slot) => tree && about(`index ${slot}`, verifyIndex(table, tree))),
  ];
  return problems.filter((problem) => typeof problem === 'string');
}

function about(subject: string, problem: string | null): string | null {
  return problem && `${subject} ${problem}`;
}

function countSlots({ live, length }: Segment, state: number): number {
  let count = 0;
  for (let row = 0; row < length; row++) if (live[row] === state) count++;
  return count;
}

function verifyCounts(table: TableStore): string | null {
  let rows = 0;
  let free = 0;
  for (let number = 0; number < table.segmentCount; number++) {
    const segment = table.segment(number);
    if (number < table.segmentCount - 1 && segment.length !== SEGMENT_ROWS) return `segment ${number} is not full`;
    if (segment.live.includes(LIVE, segment.length)) return `segment ${number} has a row past its end`;
    if (countSlots(segment, FREE) !== segment.free) return `segment ${number} miscounts its free slots`;
    if (segment.free > 0 && number < table.firstFree) return `segment ${number} has free slots that are never used`;
    rows += countSlots(segment, LIVE);
    free += segment.free;
  }
  if (rows !== table.rowCount) return `the table has ${rows} rows, but counts ${table.rowCount}`;
  return free === table.free ? null : `the table has ${free} free slots, but counts ${table.free}`;
}

/** It reads every block of the column, and so also finds any that is damaged in the file. */
function verifyColumn(table: TableStore, slot: number): string | null {
  const dictionary = table.dictionaries[slot];
  dictionary?.load();
  for (let number = 0; number < table.segmentCount; number++) {
    const { columns, live, length } = table.segment(number);
    const vector = columns[slot]?.load();
    if (!vector) return `is missing from segment ${number}`;
    if (vector instanceof BooleanVector) continue;
    for (let row = 0; row < length; row++) {
      if (live[row] !== LIVE) continue;
      if (vector.nulls[row] !== 0) {
        if (vector instanceof StringVector && vector.codes[row] !== 0)
          return `has a NULL with a code, in segment ${number}`;
        continue;
      }
      if (vector instanceof StringVector) {
        const code = vector.codes[row];
        if (code === 0 || (code < vector.words.length && vector.words[code] === dictionary?.words[code])) continue;
        return `has a string that is not in its dictionary, in segment ${number}`;
      }
      const value = vector.get(row)!;
      if (!(value >= vector.min && value <= vector.max)) return `has ${value}, outside the bounds of segment ${number}`;
    }
    for (const page of vector.children()) page.load();
  }
  return null;
}

function loadKeyOfRow(table: TableStore, tree: BTree, rowId: number): void {
  const values = tree.shape.columns.map((slot) => table.read(rowId, slot));
  values.forEach((value, column) => tree.key(column, value));
  tree.keyRowId(rowId);
}

/**
 * Entries that ascend strictly, are as many as the rows, and have the same sum of hashes, are exactly the rows. Comparing
 * sums reads the table and the index each in its own order, which matters when they don't fit the cache.
 */
function verifyIndex(table: TableStore, tree: BTree): string | null {
  let count = 0;
  let difference = 0;
  const problem = verifyOrder(tree, (leaf, index) => {
    tree.keyFrom(leaf, index);
    difference = (difference + tree.hashOfKey()) | 0;
    count++;
  });
  if (problem) return problem;
  for (const rowId of table.rowIds()) {
    loadKeyOfRow(table, tree, rowId);
    difference = (difference - tree.hashOfKey()) | 0;
  }
  if (difference === 0 && count === table.rowCount) return null;
  return findWrongEntry(table, tree) ?? `has ${count} entries for ${table.rowCount} rows`;
}

/** Checks the shape of the tree and the order of its entries, and calls `visit` for each entry of each leaf. */
function verifyOrder(tree: BTree, visit: (leaf: TreeNode, index: number) => void): string | null {
  type Entry = readonly [TreeNode, number];
  let previous: Entry | null = null;
  /** The bound that an inner node has set for the next entry. */
  let floor: Entry | null = null;
  const walk = (block: TreeNode): string | null => {
    // Unlike the block itself, a copy can't be evicted while other nodes are read.
    const node = block.ref === null ? block : block.copy(block.epoch);
    if (node.count === 0 && block !== tree.root) return 'has an empty node';
    if (node.nodes && node.nodes.length !== node.count) return 'has a node that miscounts its children';
    for (let index = 0; index < node.count; index++) {
      const isAfterPrevious = previous === null || tree.compareEntries(...previous, node, index) < 0;
      if (node.nodes) {
        if (index > 0 && !isAfterPrevious) return 'has a bound below an earlier entry';
        if (index > 0) floor = [node, index];
        const problem = walk(node.nodes[index]);
        if (problem) return problem;
        continue;
      }
      if (!isAfterPrevious) return `is out of order at row ${node.rowIdAt(index)}`;
      if (floor && tree.compareEntries(...floor, node, index) > 0)
        return `has a bound above row ${node.rowIdAt(index)}`;
      previous = [node, index];
      floor = null;
      visit(node, index);
    }
    return null;
  };
  return walk(tree.root);
}

function findWrongEntry(table: TableStore, tree: BTree): string | null {
  for (const leaf of tree.leaves()) {
    for (let index = 0; index < leaf.load().count; index++) {
      const rowId = leaf.rowIdAt(index);
      if (!(rowId >= 0 && table.isLive(rowId))) return `has row ${rowId}, which the table lacks`;
      loadKeyOfRow(table, tree, rowId);
      if (!tree.matches(leaf.load(), index, tree.width)) return `has a wrong key for row ${rowId}`;
    }
  }
  return null;
}
