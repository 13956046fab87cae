// The common form of the workloads that load a dataset, then time each of a set of queries.
// The time of the load and the memory that it took are cases too.
import { loadDataset, type Dataset } from '../data/load.js';
import type { Connection, Engine, Row } from '../engines/engine.js';
import type { Case, Workload } from './workload.js';

export interface SuiteFixture {
  db: Connection;
  /** In milliseconds. */
  loadTime: number;
  /** The memory that the load took, or NaN if the engine cannot tell. */
  bytes: number;
  /** The SQL of each query in the engine's dialect, by the query's name. */
  texts: Map<string, string>;
}

/** Where a suite keeps its data, if not in memory. */
export interface SuiteFile {
  path: string;
  cacheSize: number;
}

/** With a `file`, the database is closed and opened again after its load, so the queries start with an empty cache. */
export function querySuite(
  dataset: Dataset,
  queries: Record<string, string>,
  file?: SuiteFile,
): Omit<Workload<SuiteFixture>, 'title'> {
  const open = (engine: Engine) => engine.open(file?.path, file);
  return {
    engines: file && ['bowler', 'better-sqlite3'],
    async setUp(engine) {
      let db = await open(engine);
      const bytesHeld = () => db.bytesHeld?.() ?? NaN;
      const empty = bytesHeld();
      const loadTime = await loadDataset(engine, db, dataset);
      const bytes = bytesHeld() - empty;
      await db.analyze?.();
      if (file) {
        await db.close();
        db = await open(engine);
      }
      const texts = Object.entries(queries).map(([name, sql]) => [name, engine.dialect(sql)] as const);
      return { db, loadTime, bytes, texts: new Map(texts) };
    },
    cases: [
      ...Object.entries(queries).map(([name, sql]) => queryCase(name, sql)),
      {
        name: 'load',
        start: ({ db, loadTime }) => ({ value: loadTime, answer: () => countRows(db, dataset) }),
      },
      ...(file ? [] : [memoryCase]),
    ],
  };
}

/** Leaves a suite to Bowler and DuckDB. DuckDB's memory isn't measured, so only Bowler runs that case. */
export function againstDuckDb(suite: Workload<SuiteFixture>): Workload<SuiteFixture> {
  const cases = suite.cases.map((each): Case<SuiteFixture> =>
    each === memoryCase ? { ...each, engines: ['bowler'] } : each,
  );
  return { ...suite, engines: ['bowler', 'duckdb'], cases };
}

const memoryCase: Case<SuiteFixture> = {
  name: 'memory',
  unit: 'bytes',
  engines: ['bowler', 'better-sqlite3'],
  start: ({ bytes }) => ({ value: bytes }),
};

const queryCase = (name: string, sql: string): Case<SuiteFixture> => ({
  name,
  query: true,
  unordered: !/\border\s+by\b/i.test(sql),
  async start({ db, texts }) {
    const statement = await db.prepare(texts.get(name)!);
    const operation = () => statement.all();
    return { operation, answer: operation };
  },
});

/** Returns a row for each table, with its number of rows. */
export async function countRows(db: Connection, { tables }: Dataset): Promise<Row[]> {
  const counts = [];
  for (const { name } of tables) counts.push(...(await db.query(`SELECT COUNT(*) AS n FROM ${name}`)));
  return counts;
}
