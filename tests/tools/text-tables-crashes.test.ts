// Crash tests for text tables: cuts the power of a simulated disk, or fails it, at each step of a commit. Afterwards
// the CSV files must be the old ones or the new ones, in agreement with an ordinary table.
import { createHash } from 'node:crypto';
import { resolve } from 'node:path';
import { afterAll, describe, expect, test } from 'vitest';
import { platform } from '../../engine/api/options.js';
import { Database, type DatabaseOptions } from '../../engine/node.js';
import { createDriver } from '../../tools/csv/text-tables/driver.js';
import { MISSING } from '../../tools/csv/text-tables/versions.js';
import { SimulatedDisk } from '../runtime/persistence/simulated-disk.js';
import { Random } from '../runtime/storage/random.js';

const directory = resolve('/data');
const [A, B] = ['a.csv', 'b.csv'].map((name) => resolve(directory, name));
const OLD = 'id,name\n1,one\n2,two\n';

const CASES = [
  { sql: `INSERT INTO a VALUES (3, 'three'), (4, 'four')`, a: `${OLD}3,three\n4,four\n`, b: OLD },
  { sql: `UPDATE a SET name = 'uno' WHERE id = 1`, a: 'id,name\n1,uno\n2,two\n', b: OLD },
  { sql: `DELETE FROM a WHERE id = 1; INSERT INTO b VALUES (5, 'five')`, a: 'id,name\n2,two\n', b: `${OLD}5,five\n` },
];

const realFiles = platform.fileSystem;
afterAll(() => {
  platform.fileSystem = realFiles;
});

let boots = 0;

/** Versions differ from one opening to the next, as those of real files may after a power cut. */
function open(disk: SimulatedDisk, options: DatabaseOptions = {}, warn?: (message: string) => void): Database {
  const boot = boots++;
  const of = (path: string) =>
    disk.paths().includes(path) ? boot + createHash('sha1').update(disk.bytesOf(path)).digest('hex') : MISSING;
  platform.fileSystem = disk;
  const db = new Database('app.db', options);
  db.useTextFiles((files) => createDriver(files, { of, beforeReading: of, afterWriting: of }, { directory, warn }));
  return db;
}

function setUp(options?: DatabaseOptions) {
  const disk = new SimulatedDisk([A, B].map((path) => [path, new TextEncoder().encode(OLD)]));
  const db = open(disk, options);
  db.exec(`CREATE TABLE commits (n INT);
    CREATE TEXT TABLE a (id INT PRIMARY KEY, name TEXT); SET TABLE a SOURCE 'a.csv';
    CREATE TEXT TABLE b (id INT PRIMARY KEY, name TEXT); SET TABLE b SOURCE 'b.csv'; CHECKPOINT`);
  return { disk, db };
}

const transaction = (sql: string) => `BEGIN; INSERT INTO commits VALUES 1; ${sql}; COMMIT`;
const textOf = (disk: SimulatedDisk, path: string) => Buffer.from(disk.bytesOf(path)).toString();

/** Checks the files against the tables and the count of commits, and returns that count. */
function expectAgreement(disk: SimulatedDisk, db: Database, changed: { a: string; b: string }): number {
  const commits = db.prepare('SELECT COUNT(*) FROM commits').pluck<number>().get()!;
  const expected = commits === 0 ? [OLD, OLD] : [changed.a, changed.b];
  const asCsv = (table: string) =>
    `id,name\n${db.prepare(`SELECT id || ',' || name FROM ${table} ORDER BY id`).pluck().all().join('\n')}\n`;
  expect([asCsv('a'), asCsv('b')]).toEqual(expected);
  expect([textOf(disk, A), textOf(disk, B)]).toEqual(expected);
  expect(disk.paths().filter((path) => path.includes('.csv.'))).toEqual([]);
  return commits;
}

describe.each(CASES)('$sql', (change) => {
  test.each(['full', 'normal'] as const)('survives a power cut at each step, with durability %s', (durability) => {
    const random = new Random(1);
    const { disk, db } = setUp({ durability });
    const crashes: SimulatedDisk[] = [];
    disk.before = (operation) => {
      if (operation !== 'read') crashes.push(disk.afterKill(), disk.afterPowerCut(random), disk.afterPowerCut(random));
    };
    db.exec(transaction(change.sql));
    disk.before = () => {};

    const outcomes = new Set<number>();
    for (const crashed of crashes) {
      // A readonly database can't finish the commit, but has its rows.
      const reader = open(crashed, { readonly: true });
      const everyRow = (from: Database) => from.prepare('SELECT * FROM a UNION ALL SELECT * FROM b').all();
      const seen = everyRow(reader);
      reader.close();
      // The recovery has a power cut too, at one of its own steps.
      const again: SimulatedDisk[] = [];
      crashed.before = (operation) => void (operation !== 'read' && again.push(crashed.afterPowerCut(random)));
      const recovered = open(crashed);
      crashed.before = () => {};
      outcomes.add(expectAgreement(crashed, recovered, change));
      expect(seen).toEqual(everyRow(recovered));
      if (again.length === 0 || !random.chance(0.3)) continue;
      const second = random.pick(again);
      expectAgreement(second, open(second), change);
    }
    expect([...outcomes].sort()).toEqual([0, 1]);
    const last = disk.afterPowerCut(random);
    expect(expectAgreement(last, open(last), change)).toBe(1);
  });

  test('is rolled back or finished after an error at each step', () => {
    const outcomes = new Set<number>();
    for (let failing = 0, steps = 1; failing < steps; failing++) {
      const { disk, db } = setUp();
      steps = 0;
      disk.before = (operation) => {
        if (operation !== 'read' && steps++ === failing) throw new Error('EIO');
      };
      let commits = 1;
      try {
        db.exec(transaction(change.sql));
      } catch (error) {
        expect(error).toMatchObject({ sqlState: expect.stringMatching(/XIE0I|XSLA4/) });
        commits = 0;
      }
      disk.before = () => {};
      // A failure ends the commit early, but its later steps have still to be tried.
      if (steps > failing) steps = failing + 2;
      expect(expectAgreement(disk, db, change)).toBe(commits);
      outcomes.add(commits);
    }
    expect([...outcomes].sort()).toEqual([0, 1]);
  });
});

test.each(CASES.slice(0, 2))('an edit between a crash and its recovery is kept beside the draft of $sql', ({ sql }) => {
  const { disk, db } = setUp();
  // This is the first moment at which the database has committed: the next write or rename is that of the file.
  let crashed: SimulatedDisk | undefined;
  let step = 0;
  const stepsToCommit = ['syncName', 'sync'];
  disk.before = (operation) => {
    if (step === stepsToCommit.length) crashed ??= disk.afterKill();
    else if (operation === stepsToCommit[step]) step++;
  };
  db.exec(transaction(sql));
  crashed!.open(A, true)!.write(Buffer.from('9,nine\n'), OLD.length);

  const warnings: string[] = [];
  const recovered = open(crashed!, {}, (message) => warnings.push(message));
  expect(recovered.prepare('SELECT id FROM a ORDER BY id').pluck().all()).toEqual([1, 2, 9]);
  const [kept] = crashed!.paths().filter((path) => path.includes('.bowler-unsaved-'));
  expect(textOf(crashed!, kept)).toMatch(/three|uno/);
  expect(warnings).toEqual([expect.stringContaining('a.csv.bowler-unsaved-')]);
});

test('an append reads and writes no more for a large file than for a small one', () => {
  const costs = [1000, 20_000].map((count) => {
    const { disk, db } = setUp();
    const lines = Array.from({ length: count }, (_, id) => `${id + 10},name\n`);
    disk.open(A, true)!.write(Buffer.from(lines.join('')), OLD.length);
    db.exec(`INSERT INTO a VALUES (3, 'three'); CHECKPOINT`);
    const written = disk.bytesWritten;
    let reads = 0;
    disk.before = (operation) => void (operation === 'read' && reads++);
    db.exec(`INSERT INTO a VALUES (4, 'four')`);
    expect(textOf(disk, A)).toMatch(/3,three\n4,four\n$/);
    return { reads, written: disk.bytesWritten - written };
  });
  expect(costs[1].reads).toBeLessThanOrEqual(costs[0].reads + 2);
  expect(costs[1].written).toBeLessThan(costs[0].written + 100);
});
