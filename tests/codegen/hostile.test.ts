// Checks that names and strings which look like JavaScript stay plain data in generated code.
import { expect, test } from 'vitest';
import { Database } from '../../engine/node.js';
import { column } from '../compiler/support.js';

const TEXTS = [
  ...[
    '"',
    "'",
    '`',
    '\\',
    "\\'",
    '${fail()}',
    '*/ fail() /*',
    '// x',
    '\u2028fail()',
    '\u2029',
    '\nfail()',
    '\r',
    '\0',
  ],
  ...['"); fail(); ("', '</script>', '$&', '\ud800', '😀', '1', 'a b'],
  ...['__proto__', 'constructor', 'class', 'toString', 'this', 'arguments', 'eval', 'yield', 'await', 'undefined'],
  // Names that generated code has a use for.
  ...['store', 'host', 'row', 'rows', 'segment', 'inputs', 'Math', 'Activation'],
];

// The second size makes a plan expensive enough to be split into methods.
test.each(TEXTS.flatMap((text, at) => [{ text, rows: at % 3 === 2 ? 6000 : 2 }]))(
  '$text is only data',
  ({ text, rows }) => {
    const name = `"${text.replaceAll('"', '""')}"`;
    const literal = `'${text.replaceAll("'", "''")}'`;
    const db = new Database().exec(`
    CREATE TABLE ${name} (${name} TEXT DEFAULT ${literal} CHECK (${name} >= ${literal}), n INT);
    CREATE INDEX ${name} ON ${name} (${name});
    INSERT INTO ${name} (n) SELECT n FROM GENERATE_SERIES(1, ${rows}) g (n);
    CREATE VIEW v AS SELECT * FROM ${name}`);
    const statement = db.prepare(`
    SELECT ${name}.${name} FROM ${name} JOIN v ON v.n = ${name}.n
    WHERE v.${name} IN (${literal}, 'other') AND v.${name} || '!' LIKE ${literal} || '%'
    GROUP BY ${name}.${name} ORDER BY 1`);
    const aliased = db.prepare(`WITH ${name} AS (SELECT ${literal} AS ${name}) SELECT * FROM ${name}`);

    for (const row of [statement.get(), ...statement.all(), ...statement.iterate(), aliased.get()]) {
      expect(Object.entries(row ?? {})).toEqual([[text, text]]);
      expect(Object.getPrototypeOf(row)).toBe(Object.prototype);
    }
    expect(Object.entries(db.prepare(`SELECT ${literal}`).all()[0])).toEqual([[literal, text]]);
    expect(column(db, `UPDATE ${name} SET ${name} = ${name} || ? WHERE n = 1 RETURNING ${name}`, text)).toEqual([
      text + text,
    ]);
    expect(db.explain(statement.source, { analyze: true }).code).toContain('extends Activation');
  },
);
