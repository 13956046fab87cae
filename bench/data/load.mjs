const BATCH_ROWS = 10_000;

export const scaled = (rows, scale) => Math.max(1, Math.round(rows * scale));

/** Rows 1 to `count` in batches, so that no table is ever held whole outside the engine. */
export function* generate(count, rowAt) {
  for (let first = 1; first <= count; first += BATCH_ROWS) {
    yield Array.from({ length: Math.min(BATCH_ROWS, count - first + 1) }, (_, offset) => rowAt(first + offset));
  }
}

/**
 * Creates and fills the tables of `{ tables, afterLoad, batchesOf(table) }`, then its indexes. Returns the
 * milliseconds that the engine took, without those spent on making or reading the rows.
 */
export async function loadDataset(engine, db, { tables, afterLoad, batchesOf }) {
  let producing = 0;
  function* untimed(table) {
    let resumed = performance.now();
    for (const batch of batchesOf(table)) {
      producing += performance.now() - resumed;
      yield batch;
      resumed = performance.now();
    }
    producing += performance.now() - resumed;
  }

  const start = performance.now();
  for (const table of tables) {
    await db.exec(engine.dialect(table.ddl));
    await db.load(table, untimed(table));
  }
  for (const sql of afterLoad) await db.exec(engine.dialect(sql));
  return performance.now() - start - producing;
}

/** A database that holds the dataset, ready to be queried. */
export async function openWith(engine, dataset, path) {
  const db = await engine.open(path);
  await loadDataset(engine, db, dataset);
  await db.analyze?.();
  return db;
}
