// The integrity check of a table's storage: verifies that its counts, zone maps and indexes agree with its rows.
// `db.check()` and the storage tests call it.

import { compareValues } from '../types/sorting.js';
import type { Value } from '../types/types.js';
import type { BTree, TreeNode } from './btree.js';
import { FREE, LIVE, SEGMENT_ROWS } from './layout.js';
import { NumberTree } from './number-tree.js';
import type { Segment } from './segment.js';
import type { TableStore } from './table-store.js';
import { BooleanVector, StringVector } from './vectors.js';

/** What is wrong with a table's counts, columns and indexes: the first problem of each, or nothing. */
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
  for (const [number, segment] of table.segments.entries()) {
    if (number < table.segments.length - 1 && segment.length !== SEGMENT_ROWS) return `segment ${number} is not full`;
    if (segment.live.includes(LIVE, segment.length)) return `segment ${number} has a row past its end`;
    if (countSlots(segment, FREE) !== segment.free) return `segment ${number} miscounts its free slots`;
    if (segment.free > 0 && number < table.firstFree) return `segment ${number} has free slots that are never used`;
    rows += countSlots(segment, LIVE);
    free += segment.free;
  }
  if (rows !== table.rowCount) return `the table has ${rows} rows, but counts ${table.rowCount}`;
  return free === table.free ? null : `the table has ${free} free slots, but counts ${table.free}`;
}

function verifyColumn(table: TableStore, slot: number): string | null {
  const words = table.dictionaries[slot]?.words;
  for (const [number, { columns, live, length }] of table.segments.entries()) {
    const vector = columns[slot];
    if (!vector) return `is missing from segment ${number}`;
    if (vector instanceof BooleanVector) continue;
    for (let row = 0; row < length; row++) {
      if (live[row] !== LIVE || vector.nulls[row] !== 0) continue;
      if (vector instanceof StringVector) {
        const code = vector.codes[row];
        if (code === 0 || (code < vector.words.length && vector.words[code] === words?.[code])) continue;
        return `has a string that is not in its dictionary, in segment ${number}`;
      }
      const value = vector.get(row)!;
      if (!(value >= vector.min && value <= vector.max)) return `has ${value}, outside the bounds of segment ${number}`;
    }
  }
  return null;
}

/** Entries that ascend strictly, each match a live row, and are as many as the rows, are exactly the rows. */
function verifyIndex(table: TableStore, tree: BTree): string | null {
  const { shape, stride, width } = tree;
  const isNumeric = tree instanceof NumberTree;
  const entryAt = ({ entries }: TreeNode, index: number): Value[] => {
    const entry: Value[] = [];
    for (let column = 0; column < stride; column++) entry.push(entries[index * stride + column]);
    return entry;
  };
  const compare = (a: Value[], b: Value[]): number => {
    for (let column = 0; column < stride; column++) {
      const sign = compareValues(a[column], b[column]);
      if (sign !== 0) return !isNumeric && shape.descending[column] ? -sign : sign;
    }
    return 0;
  };
  const keyOf = (rowId: number, column: number): Value => {
    const value = table.read(rowId, shape.columns[column]);
    if (!isNumeric || typeof value === 'bigint') return value;
    return (value === null ? Infinity : Number(value)) * (shape.descending[column] ? -1 : 1);
  };

  let count = 0;
  let previous: Value[] | null = null;
  /** The bound that an inner node has set for the next entry. */
  let floor: Value[] | null = null;
  const visit = (node: TreeNode): string | null => {
    if (node.count === 0 && node !== tree.root) return 'has an empty node';
    if (node.children && node.children.length !== node.count) return 'has a node that miscounts its children';
    for (let index = 0; index < node.count; index++) {
      const entry = entryAt(node, index);
      if (node.children) {
        if (index > 0) {
          floor = entry;
          if (compare(previous!, entry) >= 0) return 'has a bound below an earlier entry';
        }
        const problem = visit(node.children[index]);
        if (problem) return problem;
        continue;
      }
      const rowId = entry[width] as number;
      if (!(rowId >= 0 && table.isLive(rowId))) return `has row ${rowId}, which the table lacks`;
      if (shape.columns.some((_, column) => entry[column] !== keyOf(rowId, column)))
        return `has a wrong key for row ${rowId}`;
      if (previous && compare(previous, entry) >= 0) return `is out of order at row ${rowId}`;
      if (floor && compare(floor, entry) > 0) return `has a bound above row ${rowId}`;
      previous = entry;
      floor = null;
      count++;
    }
    return null;
  };
  return visit(tree.root) ?? (count === table.rowCount ? null : `has ${count} entries for ${table.rowCount} rows`);
}
