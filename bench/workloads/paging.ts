// The `paging` workload: a table many times larger than the cache and the heap, in a file. The set-up loads, indexes,
// scans and updates it. The other cases each open it afresh, and some repeat their work on a table a hundredth of its
// size, to show that their time does not grow with the database. The operating system may have the files cached.
import { spawnSync } from 'node:child_process';
import { mkdtempSync, readdirSync, statSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { loadDataset, scaled } from '../data/load.js';
import { seededRandom } from '../data/random.js';
import { randomCommits, readings, ROW_BYTES, TOTALS } from '../data/readings.js';
import type { Awaitable, Connection, Engine, Row } from '../engines/engine.js';
import { collectGarbage } from '../harness/garbage.js';
import { elapsed } from '../harness/measure.js';
import type { WriterJob } from './paging-writer.js';
import type { Case, Context, Trial, Workload, WorkloadOptions } from './workload.js';

const LARGE_ROWS = 10_000_000;
const SMALL_ROWS = 100_000;
const CACHE_BYTES = 64e6;
const MIN_CACHE_BYTES = 1e6;
const HEAP_MEGABYTES = 128;
/** A run of steady writes. It logs about 10 MB, so that it spans several checkpoints of either engine. */
const STEADY = { commits: 5000, rowsPerCommit: 10 };
/** The updates under which the file's size is watched. On average, they rewrite each row `passes` times. */
const CHURN = { passes: 5, rowsPerCommit: 100 };

const CREATE_INDEX = 'CREATE INDEX readings_station ON readings (station)';
const THROUGH_INDEX = 'SELECT * FROM readings WHERE station = 7919 ORDER BY id';
const UPDATE_ALL = 'UPDATE readings SET visits = visits + 1, level = level + 0.25';
const BY_KEY = 'SELECT * FROM readings WHERE id = ?';
const AGGREGATE = 'SELECT SUM(visits) AS visits, MAX(level) AS highest FROM readings';

const writer = fileURLToPath(new URL('./paging-writer.js', import.meta.url));

/** A closed database that holds the readings. It has a folder to itself. */
interface DatabaseFile {
  engine: Engine;
  path: string;
  rows: number;
  cacheSize: number;
}

type BulkStep = 'load' | 'index' | 'scan' | 'update';
type Size = 'large' | 'small';

interface Fixture extends Record<Size, DatabaseFile> {
  bulk: Record<BulkStep, Trial>;
  /** The most bytes that the process had resident until the bulk steps were done. */
  peakMemory: number;
  /** The bytes of the small database after its load. */
  loadedSize: number;
  /** The commits in a run of steady writes. */
  commits: number;
}

export default ({ scale, scratch }: WorkloadOptions): Workload<Fixture> => {
  const largeRows = scaled(LARGE_ROWS, scale);
  const cacheSize = Math.max(MIN_CACHE_BYTES, scaled(CACHE_BYTES, scale));
  const megabytes = (bytes: number) => `${Math.round(bytes / 1e6).toLocaleString('en')} MB`;
  return {
    title: `${megabytes(largeRows * ROW_BYTES)} of rows in a file, with a cache of ${megabytes(cacheSize)}`,
    engines: ['bowler', 'better-sqlite3'],
    nodeFlags: [`--max-old-space-size=${HEAP_MEGABYTES}`],
    timeoutFactor: 10,
    async setUp(engine) {
      const newFile = (rows: number) => {
        return { engine, rows, cacheSize, path: join(mkdtempSync(join(scratch, 'paging-')), 'readings.db') };
      };
      const large = newFile(largeRows);
      const bulk = await withOpen(large, (db) => runBulkSteps(db, large));
      const peakMemory = process.resourceUsage().maxRSS * 1024;
      const small = newFile(scaled(SMALL_ROWS, scale));
      await withOpen(small, async (db) => {
        await loadDataset(engine, db, readings(small.rows));
        await db.exec(CREATE_INDEX);
      });
      const commits = scaled(STEADY.commits, Math.min(1, scale));
      return { large, small, bulk, peakMemory, loadedSize: bytesOnDisk(small), commits };
    },
    cases: [
      ...(['load', 'index', 'scan', 'update'] as const).map(bulkCase),
      { name: 'peak-memory', unit: 'bytes', start: ({ peakMemory }) => ({ value: peakMemory }) },
      { name: 'point-read', start: ({ large }) => pointReads(large) },
      { name: 'aggregate', start: ({ large }) => aggregate(large) },
      ...atBothSizes('open', opening),
      ...atBothSizes('open-killed', openingAfterKill),
      ...atBothSizes('longest-commit', longestCommit),
      { name: 'size-loaded', unit: 'bytes', start: ({ loadedSize }) => ({ value: loadedSize }) },
      { name: 'size-updated', unit: 'bytes', start: ({ small }) => sizeUnderUpdates(small) },
    ],
  };
};

const bulkCase = (name: BulkStep): Case<Fixture> => ({ name, start: ({ bulk }) => bulk[name] });

function atBothSizes(name: string, trialOf: (file: DatabaseFile, commits: number) => Trial): Case<Fixture>[] {
  return (['large', 'small'] as const).map((size) => ({
    name: `${name}:${size}`,
    start: (context: Context<Fixture>) => trialOf(context[size], context.commits),
  }));
}

async function withOpen<Result>(file: DatabaseFile, work: (db: Connection) => Awaitable<Result>): Promise<Result> {
  const db = await file.engine.open(file.path, file);
  try {
    return await work(db);
  } finally {
    await db.close();
  }
}

const totalsOf = (file: DatabaseFile) => withOpen(file, (db) => db.query(TOTALS));

/** Counts the log and whatever else the engine keeps beside the database. */
function bytesOnDisk({ path }: DatabaseFile): number {
  const folder = dirname(path);
  return readdirSync(folder).reduce((bytes, name) => bytes + statSync(join(folder, name)).size, 0);
}

/** Each step is one transaction, and is timed once. An untimed query after it gives its answer. */
async function runBulkSteps(db: Connection, { engine, rows }: DatabaseFile): Promise<Record<BulkStep, Trial>> {
  const checkedBy = async (sql: string, value: number): Promise<Trial> => {
    const answer = await db.query(sql);
    return { value, answer: () => answer };
  };
  return {
    load: await checkedBy('SELECT COUNT(*) AS n FROM readings', await loadDataset(engine, db, readings(rows))),
    index: await checkedBy(THROUGH_INDEX, await elapsed(() => db.exec(CREATE_INDEX))),
    scan: await checkedBy(TOTALS, await elapsed(() => db.query(TOTALS))),
    update: await checkedBy(TOTALS, await elapsed(() => db.exec(UPDATE_ALL))),
  };
}

/** Times one read of a random row, with a cache of a tenth of the data that earlier reads have filled. */
function pointReads(file: DatabaseFile): Trial {
  const cacheSize = Math.ceil((file.rows * ROW_BYTES) / 10);
  const reads = Math.ceil(file.rows / 100);
  const random = seededRandom(2);
  const randomKey = () => 1 + random.below(file.rows);
  return {
    answer: () =>
      withOpen({ ...file, cacheSize }, async (db) => {
        const select = await db.prepare(BY_KEY);
        return Array.from({ length: 100 }, () => select.get(randomKey()) as Row);
      }),
    sample: () =>
      withOpen({ ...file, cacheSize }, async (db) => {
        const select = await db.prepare(BY_KEY);
        const readMany = () => {
          for (let read = 0; read < reads; read++) select.get(randomKey());
        };
        readMany();
        return (await elapsed(readMany)) / reads;
      }),
  };
}

/** Times the second run of the query on a connection. */
const aggregate = (file: DatabaseFile): Trial => ({
  answer: () => withOpen(file, (db) => db.query(AGGREGATE)),
  sample: () =>
    withOpen(file, async (db) => {
      const statement = await db.prepare(AGGREGATE);
      await statement.all();
      return elapsed(() => statement.all());
    }),
});

/** Opens the file and reads its middle row by key. Closing is not timed. */
function openAndRead(file: DatabaseFile): Promise<{ rows: Row[]; time: number }> {
  collectGarbage();
  const start = performance.now();
  return withOpen(file, async (db) => {
    const rows = await (await db.prepare(BY_KEY)).all(Math.ceil(file.rows / 2));
    return { rows, time: performance.now() - start };
  });
}

const opening = (file: DatabaseFile): Trial => ({
  answer: async () => (await openAndRead(file)).rows,
  sample: async () => (await openAndRead(file)).time,
});

/** The time depends on how full the log was, so each writer is killed after another number of commits. */
function openingAfterKill(file: DatabaseFile, mostCommits: number): Trial {
  const random = seededRandom(3);
  const killWriter = () => {
    const commits = 1 + random.below(mostCommits);
    const job: WriterJob = { ...file, ...STEADY, engine: file.engine.name, commits, seed: random.below(1e9) };
    const { stdout, stderr } = spawnSync(process.execPath, [writer, JSON.stringify(job)], { encoding: 'utf8' });
    if (stdout !== 'committed') throw new Error(`The writer failed before it was killed: ${stderr}`);
  };
  return {
    answer() {
      killWriter();
      return totalsOf(file);
    },
    async sample() {
      killWriter();
      return (await openAndRead(file)).time;
    },
  };
}

/** A sample is the longest transaction of a run of steady writes, from its first update to the end of its commit. */
function longestCommit(file: DatabaseFile, commits: number): Trial {
  let seed = 4;
  const sample = () =>
    withOpen(file, async (db) => {
      const commit = await randomCommits(db, { ...file, ...STEADY, seed: seed++ });
      // The first transaction also compiles BEGIN and COMMIT.
      await commit();
      let longest = 0;
      for (let done = 0; done < commits; done++) longest = Math.max(longest, await elapsed(commit));
      return longest;
    });
  return { sample, answer: () => sample().then(() => totalsOf(file)) };
}

/** Takes the largest size on disk after any commit. The updates leave the amount of data as it is. */
async function sizeUnderUpdates(file: DatabaseFile): Promise<Trial> {
  const value = await withOpen(file, async (db) => {
    const commit = await randomCommits(db, { ...file, ...CHURN, seed: 5 });
    let largest = 0;
    for (let updated = 0; updated < file.rows * CHURN.passes; updated += CHURN.rowsPerCommit) {
      await commit();
      largest = Math.max(largest, bytesOnDisk(file));
    }
    return largest;
  });
  return { value, answer: () => totalsOf(file) };
}
