// Tests functions, aggregates, table functions and procedures written in JavaScript, both registered and stored.

import { describe, expect, test } from 'vitest';
import { Database, type ProcedureContext, type SqlError } from '../../../engine/node.js';
import { attempt, column, errorOf, open, outcome, rows, value } from '../support.js';

const NUMBERS = 'CREATE TABLE t (n INT PRIMARY KEY); INSERT INTO t VALUES 1, 2, 3';
const external = (member: string): string => `LANGUAGE JAVASCRIPT EXTERNAL NAME 'm.${member}'`;

describe('registered routines', () => {
  test('a deterministic call on constants is folded, and any other runs once per row', () => {
    const db = open(NUMBERS);
    let calls = 0;
    const callsIn = (sql: string): number => {
      calls = 0;
      db.exec(sql);
      return calls;
    };
    db.function('pure', { returns: 'INT', deterministic: true }, (n) => (calls++, n));
    db.function('impure', { returns: 'INT' }, (n) => (calls++, n));
    expect(callsIn('SELECT pure(1) FROM t')).toBe(1);
    for (const sql of [
      'SELECT impure(1) FROM t',
      'SELECT n FROM t WHERE impure(1) = 1',
      'SELECT n FROM t WHERE n = impure(2)',
      'SELECT n FROM t WHERE impure(n) BETWEEN 1 AND 5',
      'SELECT x, x + x FROM (SELECT impure(n) AS x FROM t) q WHERE x > 0',
      'SELECT COALESCE(impure(n), 0) FROM t',
      'UPDATE t SET n = impure(n) RETURNING n',
    ])
      expect([sql, callsIn(sql)]).toEqual([sql, 3]);
    expect(attempt(db, 'ALTER TABLE t ADD COLUMN g GENERATED ALWAYS AS (impure(n))')).toBe('42XA2');
    expect(attempt(db, 'ALTER TABLE t ADD COLUMN g GENERATED ALWAYS AS (pure(n))')).toBe('ok');
  });

  test('registering a name again recompiles its users', () => {
    const db = open(NUMBERS).function('f', { returns: 'INT', deterministic: true }, () => 1);
    db.exec('CREATE VIEW v AS SELECT f() AS x');
    const [direct, viewed, other] = ['VALUES f()', 'SELECT x FROM v', 'SELECT n FROM t'].map((sql) =>
      db.prepare(sql).pluck(),
    );
    db.function('F', { returns: 'TEXT' }, () => 'two');
    expect([direct.get(), viewed.get(), other.get()]).toEqual(['two', 'two', 1]);
    expect([direct, viewed, other].map(({ stats }) => stats.compilations)).toEqual([2, 2, 1]);
  });

  test('an aggregate has a state for each group and window', () => {
    const db = open(NUMBERS);
    db.aggregate('list', {
      returns: 'TEXT',
      start: [] as number[],
      step: (all, n) => void all.push(n),
      result: (all) => all.join(),
    });
    expect(column(db, 'SELECT list(n) FROM t GROUP BY n % 2 ORDER BY 1')).toEqual(['1,3', '2']);
    expect(column(db, 'SELECT list(n) OVER (ORDER BY n ROWS 1 PRECEDING) FROM t ORDER BY n')).toEqual([
      '1',
      '1,2',
      '2,3',
    ]);
    expect(value(db, 'SELECT list(n) FROM t WHERE n > 3')).toBe('');
  });

  test('a table function is read lazily, and closed', () => {
    const db = open(NUMBERS);
    let closed = 0;
    db.table('counting', {
      columns: (name: string) => ({ [name]: 'INT' }),
      *rows(name: string) {
        try {
          for (let n = 1; ; n++) yield n % 2 ? [n] : { [name]: n };
        } finally {
          closed++;
        }
      },
    });
    expect([db.prepare("SELECT * FROM counting('i') LIMIT 2").all(), closed]).toEqual([[{ i: 1 }, { i: 2 }], 1]);
    expect([db.prepare("SELECT * FROM TABLE (counting('j')) c").get(), closed]).toEqual([{ j: 1 }, 2]);
  });

  test("a table function's parameters may be types or names, and its rows are its own code", () => {
    const db = new Database();
    db.table('typed', { columns: { n: 'TEXT' }, parameters: ['DECIMAL(3,1)'], rows: (n) => [[n]] });
    db.table('named', { columns: { n: 'INT' }, parameters: ['start'], rows: (n) => [[n]] });
    db.table('broken', {
      columns: { n: 'INT' },
      rows: () => [Object.defineProperty({}, 'n', { get: () => JSON.parse('') })],
    });
    expect([rows(db, 'SELECT * FROM typed(2), named(2)'), attempt(db, 'SELECT * FROM broken()')]).toEqual([
      [['2.0', 2]],
      '38000',
    ]);
  });

  const thrown = new Error('no');
  test.each<[string, () => unknown]>([
    [
      'throws',
      () => {
        throw thrown;
      },
    ],
    ['returns the wrong type', () => ({})],
    ['returns too much', () => 2 ** 40],
    ['returns a promise', () => Promise.resolve(1)],
  ])('one that %s fails its statement, which changes nothing', (how, bad) => {
    const db = open(`${NUMBERS}; BEGIN`);
    db.function('culprit', { returns: 'INT' }, (n) => (n < 3 ? n + 10 : bad()));
    db.aggregate('culprit_total', { returns: 'INT', start: 0, step: bad });
    db.table('culprit_rows', {
      columns: { n: 'INT' },
      *rows() {
        yield [10];
        yield [bad()];
      },
    });
    for (const sql of [
      'UPDATE t SET n = culprit(n)',
      'INSERT INTO t SELECT culprit_total(n) FROM t',
      'INSERT INTO t SELECT * FROM culprit_rows()',
    ]) {
      const error = errorOf(() => db.exec(sql));
      expect(error.message).toContain('culprit');
      if (how === 'throws') expect([error.sqlState, error.cause]).toEqual(['38000', thrown]);
    }
    expect(column(db, 'SELECT n FROM t')).toEqual([1, 2, 3]);
  });
});

describe('SQL inside a routine', () => {
  test('may be the very statement that called it', () => {
    const db = new Database();
    db.function('factorial', { returns: 'INT', params: ['INT'] }, (n) => (n === 0 ? 1 : n * query.get(n - 1)!));
    const query = db.prepare('VALUES factorial(?)').pluck<number>();
    expect([query.get(5), outcome(() => query.get(-1)), query.get(3)]).toEqual([120, '54038', 6]);
  });

  test('is undone with its caller, whose scan never meets it', () => {
    const db = open(NUMBERS);
    db.function('grow', { returns: 'INT' }, (n) => db.sql`INSERT INTO t VALUES (${n + 3})`.run().changes);
    expect(attempt(db, 'SELECT grow(n) / (3 - n) FROM t')).toBe('22012');
    expect(column(db, 'SELECT grow(n) FROM t')).toEqual([1, 1, 1]);
    expect(column(db.connect(), 'SELECT n FROM t ORDER BY n')).toEqual([1, 2, 3, 4, 5, 6]);
  });

  test('can fail without failing its caller', () => {
    const db = open(NUMBERS);
    db.procedure('careful', {}, ({ db }) => {
      db.exec('INSERT INTO t VALUES 4');
      attempt(db, 'INSERT INTO t VALUES 5, 1');
      outcome(db.transaction(() => db.exec('INSERT INTO t VALUES 6; INSERT INTO t VALUES 1')));
    });
    expect(column(db.exec('CALL careful()'), 'SELECT n FROM t ORDER BY n')).toEqual([1, 2, 3, 4]);
  });

  test('cannot change a table that is being altered', () => {
    const db = open(NUMBERS);
    db.function('run', { returns: 'INT' }, (sql) => db.prepare(sql).run().changes);
    expect(attempt(db, "ALTER TABLE t ADD COLUMN m INT DEFAULT run('DROP TABLE t')")).toBe('38000');
    expect(attempt(db, "ALTER TABLE t ADD COLUMN m INT DEFAULT run('DELETE FROM t')")).toBe('X0Y69');
    expect([rows(db, 'SELECT * FROM t'), db.check()]).toEqual([[[1], [2], [3]], []]);
  });

  test('cannot end the transaction whose deferred check calls it', () => {
    const db = new Database();
    db.function(
      'odd',
      { returns: 'BOOLEAN', deterministic: true },
      (n) => (db.exec('VALUES NEXT VALUE FOR s'), n % 2 === 1),
    );
    db.exec('CREATE SEQUENCE s; CREATE TABLE t (n INT CHECK (odd(n)) INITIALLY DEFERRED)');
    expect([attempt(db, 'INSERT INTO t VALUES 2'), rows(db, 'SELECT * FROM t')]).toEqual(['23514', []]);
  });
});

describe("a trigger's context", () => {
  const setUp = (body: (context: ProcedureContext) => unknown, trigger: string): Database =>
    open("CREATE TABLE t (id INT, name TEXT); INSERT INTO t VALUES (1, 'a'), (2, 'b')")
      .procedure('spy', {}, body)
      .exec(`CREATE TRIGGER watch ${trigger} CALL spy()`);

  test('describes the change', () => {
    const seen: unknown[] = [];
    const statement = "UPDATE t SET name = 'c' WHERE id = 2";
    const db = setUp(({ trigger }) => seen.push({ ...trigger }), 'AFTER UPDATE ON t FOR EACH ROW');
    db.exec(`CREATE TRIGGER whole BEFORE DELETE ON t CALL spy(); ${statement}; DELETE FROM t; CALL spy()`);
    const [a, b, c] = [
      { id: 1, name: 'a' },
      { id: 2, name: 'b' },
      { id: 2, name: 'c' },
    ];
    expect(seen).toMatchObject([
      { name: 'watch', event: 'UPDATE', table: 't', statement, columns: ['name'], old: b, new: c },
      { timing: 'BEFORE', event: 'DELETE', old: null, oldRows: [a, c], newRows: [] },
      {},
    ]);
  });

  test.each([
    ['DROP TABLE t', 'X0Y69'],
    ['COMMIT', 'X0Y66'],
    ['ROLLBACK', 'X0Y67'],
  ])('refuses %s', (sql, sqlState) => {
    const db = setUp(({ db }) => db.exec(sql), 'AFTER DELETE ON t');
    expect((errorOf(() => db.exec('DELETE FROM t')).cause as SqlError).sqlState).toBe(sqlState);
    expect(column(db, 'SELECT id FROM t')).toEqual([1, 2]);
  });

  test('expires when the procedure returns', () => {
    let uses: (() => unknown)[] = [];
    const keep = (context: ProcedureContext, trigger = context.trigger!) => {
      uses = [() => context.db, () => trigger.oldRows];
    };
    setUp(keep, 'AFTER DELETE ON t').exec('DELETE FROM t');
    expect(uses.map(outcome)).toEqual(['XCL31', 'XCL31']);
  });
});

describe('stored routines', () => {
  const m = {
    list: (...args: unknown[]) => JSON.stringify(args),
    divide(_: ProcedureContext, by: number, rest: { value: number }, whole: { value: number }) {
      [whole.value, rest.value] = [Math.floor(rest.value / by), rest.value % by];
    },
    run: ({ db }: ProcedureContext, sql: string) => void db.exec(sql),
    give: ({ db }: ProcedureContext, ...queries: string[]) => queries.map((sql) => db.prepare(sql)),
    point: {
      encode: ({ x, y }: { x: number; y: number }) => Uint8Array.of(x, y),
      decode: ([x, y]: Uint8Array) => ({ x, y }),
    },
  };
  const openWith = (script: string): Database => open(`${NUMBERS}; ${script}`, { modules: { m } });

  test('take varargs, and may skip NULLs', () => {
    const db = openWith(`CREATE FUNCTION many (a TEXT, b INT ...) RETURNS TEXT ${external('list')};
      CREATE FUNCTION strict (a INT) RETURNS TEXT RETURNS NULL ON NULL INPUT ${external('list')}`);
    expect(rows(db, "VALUES (many('a'), many('a', 1, NULL), strict(NULL), strict(1))")).toEqual([
      ['["a"]', '["a",1,null]', null, '[1]'],
    ]);
    expect(attempt(db, 'VALUES many()')).toBe('42Y03');
  });

  test('give back OUT parameters and result sets', () => {
    const db = openWith(`CREATE PROCEDURE divide (IN d INT, INOUT rest INT, OUT whole INT) ${external('divide')};
      CREATE PROCEDURE give (queries TEXT ...) DYNAMIC RESULT SETS 2 READS SQL DATA ${external('give')}`);
    expect(db.prepare('CALL divide(?, ?, ?)').get(5, 17)).toEqual({ rest: 2, whole: 3 });
    const call = db.prepare("CALL give('SELECT MIN(n) AS low FROM t', 'SELECT MAX(n) AS high FROM t')");
    expect([call.all(), call.resultSets]).toEqual([[{ low: 1 }], [[{ low: 1 }], [{ high: 3 }]]]);
    expect(attempt(db, "CALL give('DELETE FROM t RETURNING n')")).toBe('38002');
  });

  test.each([
    ['NO SQL', ['38001', '38001', '38001', '38001']],
    ['CONTAINS SQL', ['ok', '38004', '38002', '38002']],
    ['READS SQL DATA', ['ok', 'ok', '38002', '38002']],
    ['MODIFIES SQL DATA', ['ok', 'ok', 'ok', 'ok']],
  ])('are held to %s', (access, expected) => {
    const db = openWith(`CREATE PROCEDURE run (s TEXT) ${access} ${external('run')}`);
    const statements = ['VALUES 1', 'SELECT * FROM t', 'DELETE FROM t', 'DROP TABLE t'];
    expect(statements.map((sql) => outcome(() => db.sql`CALL run(${sql})`.run()))).toEqual(expected);
  });

  test("store a type's values through its own code", () => {
    const db = openWith(`CREATE TYPE point ${external('point')}; CREATE TABLE places (p point);
      CREATE FUNCTION show (p point) RETURNS TEXT ${external('list')}`);
    const point = { x: 1, y: 2 };
    db.prepare('INSERT INTO places VALUES (?)').run(point);
    point.x = 9;
    expect(rows(db, 'SELECT p, show(p) FROM places')).toEqual([[{ x: 1, y: 2 }, '[{"x":1,"y":2}]']]);
  });

  test.each([
    ['m.constructor', '42X50'],
    ['m.__proto__', '42X50'],
    ['m.point', '42X50'],
    ['constructor.keys', '42X51'],
    ['process.exit', '42X51'],
  ])('never reach %s, and fail only when used', (name, sqlState) => {
    const db = openWith(`CREATE FUNCTION f () RETURNS TEXT LANGUAGE JAVASCRIPT EXTERNAL NAME '${name}'`);
    const statements = ['CREATE VIEW v AS VALUES f()', 'SELECT * FROM v', 'DROP FUNCTION f CASCADE'];
    expect(statements.map((sql) => attempt(db, sql))).toEqual(['ok', sqlState, 'ok']);
  });
});

test("a program's own aggregate takes precedence over the built-in MEDIAN, in a view too", () => {
  const db = new Database();
  db.aggregate('median', { returns: 'INTEGER', start: 0, step: (count: number) => count + 100 });
  db.exec('CREATE TABLE t (n INT); INSERT INTO t VALUES 1, 2; CREATE VIEW v AS SELECT MEDIAN(n) AS m FROM t');
  expect(db.prepare('SELECT m, (SELECT MEDIAN(n) FROM t) FROM v').raw().get()).toEqual([200, 200]);
});

test.each(['md5', 'to_char', 'format', 'age', 'json_typeof', 'array_length', 'regexp_replace'])(
  "a program's own function %s takes precedence over the built-in one, in a view and a trigger too",
  (name) => {
    const db = open(NUMBERS);
    db.function(name, { returns: 'TEXT' }, (n: number) => `own ${n}`);
    db.exec(`CREATE VIEW v AS SELECT ${name}(n) AS own FROM t WHERE n = 1; CREATE TABLE log (own TEXT);
      CREATE TRIGGER logs AFTER INSERT ON t REFERENCING NEW AS added FOR EACH ROW INSERT INTO log VALUES ${name}(added.n);
      INSERT INTO t VALUES 4`);
    expect(column(db, `TABLE v UNION ALL TABLE log UNION ALL VALUES ${name}(7)`)).toEqual(['own 1', 'own 4', 'own 7']);
  },
);

test('a view keeps a built-in function when a stored function takes its name later', () => {
  const db = open("CREATE VIEW v AS SELECT md5('') AS hash");
  db.exec("CREATE FUNCTION md5 (s TEXT) RETURNS TEXT LANGUAGE JAVASCRIPT EXTERNAL NAME 'm.absent'");
  expect(value(db, 'SELECT hash FROM v')).toBe('d41d8cd98f00b204e9800998ecf8427e');
});
