// The directory, which is the top block of a checkpoint. It holds the counters, and refers to the catalog's block and to
// each table's record. Opening a database reads these and nothing else.

import { Catalog } from '../catalog/catalog.js';
import type { Descriptor } from '../catalog/descriptors.js';
import type { BlockPool, BlockRef } from '../storage/block.js';
import { damaged, type ByteWriter } from '../storage/byte-stream.js';
import { Counters } from '../storage/counters.js';
import { Store } from '../storage/store.js';
import type { TableStore } from '../storage/table-store.js';
import type { Exact, Representation, Value } from '../types/types.js';
import { putBlock, readBytes, type BlockSink } from './blocks/codec.js';
import { readTable } from './blocks/tables.js';
import { CatalogEncoder } from './catalog-encoder.js';
import type { Contents } from './contents.js';
import type { Source } from './file-system.js';
import { readChildren, writeChildren } from './format.js';

/** What reads catalogs, counters and rows. Both format versions spell those the same way from these items. */
export interface ItemReader {
  count(max?: number): number;
  text(): string;
  value(kind: Representation): Value;
}

export function putCatalog(sink: BlockSink, catalog: Catalog, encoder = new CatalogEncoder()): BlockRef {
  return putBlock(sink, [], (out) => encoder.write(out, catalog));
}

/** `tables` has each table's record by slot. */
export function putDirectory(
  sink: BlockSink,
  catalog: BlockRef,
  tables: readonly (BlockRef | null)[],
  counters: Counters,
): BlockRef {
  const children = [catalog, ...tables.filter((ref) => ref !== null)];
  return putBlock(sink, children, (out) => {
    writeCounters(
      out,
      counters,
      [...counters.last.keys()].sort((a, b) => a - b),
    );
    const slots = tables.findLastIndex((ref) => ref !== null) + 1;
    out.count(slots);
    for (let slot = 0; slot < slots; slot++) out.byte(tables[slot] === null ? 0 : 1);
    writeChildren(out, children);
  });
}

export function readDirectory(
  source: Pick<Source, 'read'>,
  ref: BlockRef,
  pool: BlockPool,
): Contents & { catalogRef: BlockRef } {
  const input = readBytes(source, ref);
  const [catalogRef, ...records] = readChildren(input);
  const counters = new Counters();
  readCounters(input, counters);
  const isUsed = Array.from({ length: input.listLength() }, () => input.byte() === 1);
  if (!catalogRef || isUsed.filter(Boolean).length !== records.length) damaged('its directory miscounts its tables');
  const catalog = readCatalogChanges(readBytes(source, catalogRef), Catalog.empty);
  let next = 0;
  const tables = isUsed.map((used): TableStore | null => {
    if (!used) return null;
    const record = records[next++];
    return readTable(readBytes(source, record), record, pool);
  });
  return { store: new Store(catalog, pool, tables), counters, catalogRef };
}

/** Writes what has changed between two catalogs: the next id, the ids that are gone, and each new descriptor as JSON. */
export function writeCatalogChanges(out: ByteWriter, catalog: Catalog, earlier: Catalog): void {
  const { put, removed } = catalog.changesSince(earlier);
  out.count(catalog.nextId);
  out.count(removed.length);
  for (const id of removed) out.count(id);
  out.count(put.length);
  for (const descriptor of put.sort((a, b) => a.id - b.id)) out.text(JSON.stringify(descriptor));
}

export function readCatalogChanges(input: ItemReader, earlier: Catalog): Catalog {
  const nextId = input.count();
  const removed: number[] = [];
  const put: Descriptor[] = [];
  for (let left = input.count(); left > 0; left--) removed.push(input.count());
  for (let left = input.count(); left > 0; left--) put.push(JSON.parse(input.text()) as Descriptor);
  if (!put.every(({ id }) => Number.isSafeInteger(id))) damaged('an object has no id');
  return earlier.change(put, removed, nextId);
}

/** Writes the last value of each of these counters, or NULL for one that has given none. */
export function writeCounters(out: ByteWriter, counters: Counters, ids: readonly number[]): void {
  out.count(ids.length);
  for (const id of ids) {
    out.count(id);
    out.value(counters.last.get(id) ?? null);
  }
}

export function readCounters(input: ItemReader, counters: Counters): void {
  for (let left = input.count(); left > 0; left--) {
    const id = input.count();
    const last = input.value('exact') as Exact | null;
    if (last === null) counters.last.delete(id);
    else counters.last.set(id, last);
  }
}
