// Enums through the API: parameters, cached statements, routines, forks, other connections and a reopened database.
// tests/sql/types/enums.sql has their SQL.
import { describe, expect, it } from 'vitest';
import { Database } from '../../engine/node.js';

function withMoods(): Database {
  const db = new Database();
  db.exec(`CREATE TYPE mood AS ENUM ('sad', 'ok', 'happy');
    CREATE TABLE t (m mood PRIMARY KEY); INSERT INTO t VALUES ('happy'), ('sad')`);
  return db;
}

const moodsOf = (db: Database, table = 't'): string[] => db.prepare(`SELECT m FROM ${table} ORDER BY m`).pluck().all();

describe('an enum', () => {
  it('names a bad label and its type', () => {
    const db = withMoods();
    expect(() => db.prepare('INSERT INTO t VALUES (?)').run('hapy')).toThrow(
      "parameter 1, 'hapy', is not a value of enum mood (did you mean 'happy'?)",
    );
    expect(() => db.prepare('SELECT * FROM t WHERE m = ?').get('cross')).toThrow(
      "'cross', is not a value of enum mood",
    );
    expect(() => db.prepare('SELECT * FROM t WHERE m = ?').get(1)).toThrow('must be of type mood');
    db.exec("SELECT * FROM t WHERE m = 'ok'");
    expect(() => db.exec("SELECT * FROM t WHERE m = 'cross'")).toThrow("'cross' is not a value of enum mood");
  });

  it('changes for prepared statements and registered routines, and only in its own fork', () => {
    const db = withMoods();
    db.function('same', { params: ['mood'], returns: 'mood' }, (label) => label);
    const sql = 'SELECT same(m) FROM t WHERE m >= ? ORDER BY 1';
    const fork = db.fork();
    const [original, forked] = [db, fork].map((each) => each.prepare(sql).pluck());
    expect(forked.all('sad')).toEqual(['sad', 'happy']);
    fork.exec(`ALTER TYPE mood RENAME VALUE 'sad' TO 'low'; ALTER TYPE mood ADD VALUE 'glad' AFTER 'ok';
      INSERT INTO t VALUES ('glad')`);
    expect(forked.all('low')).toEqual(['low', 'glad', 'happy']);
    expect(original.all('sad')).toEqual(['sad', 'happy']);
    expect(() => original.all('glad')).toThrow('is not a value of enum mood');
  });

  it("changes for another connection's temporary table", () => {
    const db = withMoods();
    const other = db.connect();
    other.exec('CREATE TEMPORARY TABLE copy AS SELECT m FROM t');
    db.exec("ALTER TYPE mood RENAME VALUE 'sad' TO 'low'; ALTER TYPE mood ADD VALUE 'glad' AFTER 'ok'");
    other.exec("INSERT INTO copy VALUES ('glad')");
    expect(moodsOf(other, 'copy')).toEqual(['low', 'glad', 'happy']);
  });

  it('refuses a value once a gap is used up, and keeps its order', () => {
    const db = withMoods();
    const added: string[] = [];
    expect(() => {
      for (;;) {
        const label = `v${added.length}`;
        db.exec(`ALTER TYPE mood ADD VALUE '${label}' BEFORE 'happy'; INSERT INTO t VALUES ('${label}')`);
        added.push(label);
      }
    }).toThrow(expect.objectContaining({ sqlState: '54000' }));
    expect(added.length).toBeGreaterThan(50);
    expect(moodsOf(db)).toEqual(['sad', ...added, 'happy']);
  });

  it.each([1, 2, 3])('sorts as declared after random changes and reopening, seed %i', (seed) => {
    const below = (limit: number): number => {
      seed = (seed * 48271) % 2147483647;
      return seed % limit;
    };
    let db = new Database();
    db.exec("CREATE TYPE e AS ENUM ('v'); CREATE TABLE t (m e, ms e[]); CREATE INDEX i ON t (m DESC)");
    db.exec("INSERT INTO t VALUES ('v', '{v}')");
    const labels = ['v'];
    for (let step = 0; step < 60; step++) {
      const [label, at, kind] = [`v${step}`, below(labels.length), below(3)];
      if (kind === 2) {
        db.exec(`ALTER TYPE e RENAME VALUE '${labels[at]}' TO '${label}'`);
        labels[at] = label;
      } else {
        db.exec(`ALTER TYPE e ADD VALUE '${label}' ${kind === 0 ? 'BEFORE' : 'AFTER'} '${labels[at]}'`);
        db.prepare('INSERT INTO t VALUES (?, ?)').run(label, [label]);
        labels.splice(at + kind, 0, label);
      }
      if (step % 20 === 19) db = new Database(db.serialize());
    }
    const list = (sql: string): unknown[] => db.prepare(sql).pluck().all().flat();
    expect(moodsOf(db)).toEqual(labels);
    expect(list('SELECT ms FROM t GROUP BY ms ORDER BY ms')).toEqual(labels);
    expect(list('SELECT a.m FROM t a JOIN t b ON a.m = b.m GROUP BY a.m ORDER BY 1')).toEqual(labels);
    expect(list(`SELECT m FROM t WHERE m > '${labels[9]}' ORDER BY m DESC`)).toEqual(labels.slice(10).reverse());
  });
});
