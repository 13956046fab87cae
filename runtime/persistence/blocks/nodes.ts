// The file form of a B+tree node: its form, its number of entries, whether it has children, the entries, and the
// references to the children. An empty tree's root has no bytes at all.

import type { BlockRef } from '../../storage/block.js';
import { NODE_ENTRIES } from '../../storage/btree.js';
import { damaged, type ByteReader, type ByteWriter } from '../../storage/byte-stream.js';
import { BYTE_TREE_STRIDE } from '../../storage/byte-tree.js';
import { NO_ENTRIES, TreeNode } from '../../storage/tree-node.js';
import { readChildren, writeChildren } from '../format.js';

/** The entries of a number tree are 32-bit integers if all fit, and otherwise doubles. A byte tree has `Keys`. */
const NodeForm = { Integers: 0, Doubles: 1, Keys: 2 } as const;

export function writeNode(out: ByteWriter, node: TreeNode, children: readonly BlockRef[]): void {
  if (node.count === 0) return;
  const entries = node.entries.subarray(0, node.count * node.stride);
  const form = entries instanceof Int32Array ? NodeForm.Keys : formOfNumbers(entries);
  out.byte(form);
  out.byte(node.count);
  out.byte(node.nodes === null ? 0 : 1);
  out.align();
  if (form === NodeForm.Keys) writeKeys(out, node);
  else {
    const Stored = form === NodeForm.Integers ? Int32Array : Float64Array;
    const start = out.take(entries.length * Stored.BYTES_PER_ELEMENT);
    new Stored(out.bytes.buffer, start, entries.length).set(entries);
  }
  if (node.nodes !== null) writeChildren(out, children);
}

function formOfNumbers(entries: Float64Array): number {
  for (let at = 0; at < entries.length; at++) if ((entries[at] | 0) !== entries[at]) return NodeForm.Doubles;
  return NodeForm.Integers;
}

/** Writes each entry's row id and the size of its key, and then the keys. */
function writeKeys(out: ByteWriter, { entries, keys, count }: TreeNode): void {
  for (let at = 0; at < BYTE_TREE_STRIDE * count; at += BYTE_TREE_STRIDE) {
    out.count(entries[at + 3]);
    out.count(entries[at + 1] - entries[at]);
  }
  for (let at = 0; at < BYTE_TREE_STRIDE * count; at += BYTE_TREE_STRIDE) out.raw(keys, entries[at], entries[at + 1]);
}

export function readNode(input: ByteReader, node: TreeNode): void {
  if (input.at === input.end) {
    node.count = 0;
    return;
  }
  const form = input.byte();
  const count = input.byte();
  const children = input.byte() === 0 ? null : readChildren(input);
  if (count === 0 || count > NODE_ENTRIES || (children !== null && children.length !== count) || form > NodeForm.Keys) {
    damaged('a node of an index is malformed');
  }
  input.align();
  if (form === NodeForm.Keys) readKeys(input, node, count);
  else {
    const Stored = form === NodeForm.Integers ? Int32Array : Float64Array;
    const { buffer, byteOffset } = input.bytes;
    const start = input.take(count * node.stride * Stored.BYTES_PER_ELEMENT);
    node.entries = new Float64Array(new Stored(buffer as ArrayBuffer, byteOffset + start, count * node.stride));
  }
  node.nodes = children && children.map((ref) => evictedNode(node.epoch, node.stride, ref));
  node.count = count;
}

function readKeys(input: ByteReader, node: TreeNode, count: number): void {
  const entries = new Int32Array(BYTE_TREE_STRIDE * count);
  let size = 0;
  for (let at = 0; at < entries.length; at += BYTE_TREE_STRIDE) {
    entries[at + 3] = input.count(0x7fffffff);
    entries[at] = size;
    size += input.count(input.end - size);
    entries[at + 1] = size;
  }
  const start = input.take(size);
  node.keys = input.bytes.slice(start, start + size);
  node.keysEnd = size;
  node.keyBytes = size;
  node.entries = entries;
}

/** Returns the handle of a node that hasn't been read. */
export function evictedNode(epoch: TreeNode['epoch'], stride: number, ref: BlockRef): TreeNode {
  const node = new TreeNode(epoch, stride, NO_ENTRIES, null);
  node.ref = ref;
  node.count = -1;
  return node;
}
