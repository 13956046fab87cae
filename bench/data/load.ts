// Generates rows in batches, and loads a dataset into an engine. Every workload that needs data uses this file.
import type { Connection, Engine, RowValues } from '../engines/engine.js';
import type { Schema, Table } from './schema.js';

const BATCH_ROWS = 10_000;

export interface Dataset extends Schema {
  batchesOf(table: Table): Iterable<RowValues[]>;
}

/** Applies `--scale` to a number of rows. */
export const scaled = (rows: number, scale: number) => Math.max(1, Math.round(rows * scale));

/** Yields rows 1 to `count` in batches, so that no table is ever held whole outside the engine. */
export function* generate<Row>(count: number, rowAt: (id: number) => Row): Generator<Row[]> {
  for (let first = 1; first <= count; first += BATCH_ROWS) {
    yield Array.from({ length: Math.min(BATCH_ROWS, count - first + 1) }, (_, offset) => rowAt(first + offset));
  }
}

/**
 * Creates and fills a dataset's tables, then runs its other statements. Returns the milliseconds that the engine took,
 * without those spent on making or reading the rows.
 */
export async function loadDataset(engine: Engine, db: Connection, dataset: Dataset): Promise<number> {
  let producing = 0;
  function* untimed(table: Table) {
    let resumed = performance.now();
    for (const batch of dataset.batchesOf(table)) {
      producing += performance.now() - resumed;
      yield batch;
      resumed = performance.now();
    }
    producing += performance.now() - resumed;
  }

  const start = performance.now();
  for (const table of dataset.tables) {
    await db.exec(engine.dialect(table.ddl));
    await db.load(table, untimed(table));
  }
  for (const sql of dataset.afterLoad) await db.exec(engine.dialect(sql));
  return performance.now() - start - producing;
}

/** Opens a database, loads the dataset and gathers statistics. */
export async function openWith(engine: Engine, dataset: Dataset, path?: string): Promise<Connection> {
  const db = await engine.open(path);
  await loadDataset(engine, db, dataset);
  await db.analyze?.();
  return db;
}
