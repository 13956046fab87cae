// Tests comparisons between values of two different types. A comparison in the select list is evaluated directly, and
// serves as the reference: hash tables, sets and indexes must give the same answers.

import { describe, expect, test } from 'vitest';
import { Database } from '../../../engine/node.js';
import { column } from '../support.js';

const FAMILIES: Record<string, readonly string[]>[] = [
  {
    SMALLINT: ['0', '1', '-32768'],
    BIGINT: ['1', '16777217', '9007199254740992', '9007199254740993', '-32768'],
    'DECIMAL(4,1)': ['0.0', '0.1', '1.0', '1.5'],
    'DECIMAL(38,20)': ['0.1', '1', '1.50000000000000000001', '9007199254740993'],
    REAL: ['0e0', '0.1e0', '1.5e0', '16777216e0'],
    DOUBLE: ['0.1e0', '1e0', '9007199254740992e0', '-1e300'],
  },
  {
    'CHAR(2)': ["''", "'a'", "'ab'", "'a\t'"],
    'CHAR(4)': ["'a'", "'ab'", "'ab c'"],
    'VARCHAR(6)': ["''", "'a'", "'a '", "'a     '", "'ab c'", "'a\t'"],
  },
  {
    DATE: ["'0001-01-01'", "'2024-02-29'", "'9999-12-31'"],
    TIMESTAMP: ["'2024-02-29 00:00:00'", "'9999-12-31 00:00:00'", "'9999-12-31 00:00:00.000001'"],
    TEXT: ["'2024-02-29'", "'9999-12-31'"],
  },
  {
    'CHAR(2) FOR BIT DATA': ["X'00'", "X'ff'", "X'ff00'"],
    'VARCHAR(3) FOR BIT DATA': ["X''", "X'ff'", "X'ff20'", "X'ff0000'"],
  },
];

const pairs = FAMILIES.flatMap((family) => {
  const types = Object.entries(family);
  return types.flatMap(([left, lefts]) => types.map(([right, rights]) => ({ left, lefts, right, rights })));
});

describe.each(pairs)('$left and $right', ({ left, lefts, right, rights }) => {
  const rows = (values: readonly string[]): string =>
    [...values, 'NULL'].map((value, id) => `(${id}, ${value})`).join();

  test.each(['=', '<'])('%s', (operator) => {
    const db = new Database().exec(`
      CREATE TABLE l (id INT, a ${left}); INSERT INTO l VALUES ${rows(lefts)};
      CREATE TABLE r (id INT, b ${right}); INSERT INTO r VALUES ${rows(rights)};
      CREATE INDEX l_a ON l (a DESC)`);
    const all = db.prepare(`SELECT l.id AS l, r.id AS r, a ${operator} b AS holds FROM l, r ORDER BY 1, 2`).all();
    const matches = all.filter(({ holds }) => holds).map(({ l, r }) => ({ l, r }));
    const indexed = 'l --DERBY-PROPERTIES index=l_a, joinStrategy=NESTEDLOOP\n';

    for (const table of operator === '=' ? [indexed, 'l --DERBY-PROPERTIES joinStrategy=HASH\n'] : [indexed]) {
      const join = `SELECT l.id AS l, r.id AS r FROM r JOIN ${table} ON a ${operator} b ORDER BY 1, 2`;
      expect(db.prepare(join).all()).toEqual(matches);
    }
    const any = `a ${operator} ANY (SELECT b FROM r)`;
    for (const condition of [any, `(${any}) IS TRUE`])
      expect(column(db, `SELECT id FROM l WHERE ${condition} ORDER BY id`)).toEqual([
        ...new Set(matches.map(({ l }) => l)),
      ]);
    rights.forEach((value, id) => {
      const sql = `SELECT id FROM l --DERBY-PROPERTIES index=l_a\n WHERE a ${operator} CAST(${value} AS ${right}) ORDER BY id`;
      expect(column(db, sql), value).toEqual(matches.filter(({ r }) => r === id).map(({ l }) => l));
    });
  });
});
