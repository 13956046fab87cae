const insertInto = ({ name, columns }) => `INSERT INTO ${name} VALUES (${columns.map(() => '?').join(', ')})`;

/**
 * The connection of an engine with better-sqlite3's API. `prepare` hands out the engine's own statement, so that
 * no wrapper is timed.
 */
export function synchronousConnection(db) {
  const runEach = (statement, rows) => {
    for (const row of rows) statement.run(row);
  };
  return {
    exec: (sql) => db.exec(sql),
    prepare: (sql) => db.prepare(sql),
    query: (sql) => db.prepare(sql).all(),
    atomically: db.transaction((steps) => {
      for (const [statement, method, ...parameters] of steps) statement[method](parameters);
    }),
    runMany: db.transaction(runEach),
    load: db.transaction((table, batches) => {
      const insert = db.prepare(insertInto(table));
      for (const rows of batches) runEach(insert, rows);
    }),
    close: () => db.close(),
  };
}

/** The transactions of an engine whose statements return promises. */
export function asynchronousTransactions(exec) {
  const atomically = async (steps) => {
    await exec('BEGIN');
    for (const [statement, method, ...parameters] of steps) await statement[method](parameters);
    await exec('COMMIT');
  };
  return { atomically, runMany: (statement, rows) => atomically(rows.map((row) => [statement, 'run', ...row])) };
}

/** Parameters come one by one, or as one array. */
export const parameterList = (args) => (Array.isArray(args[0]) ? args[0] : args);
