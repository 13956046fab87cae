// Tests the scans that need no parser: splitting a script into statements, and normalizing SQL for the statement cache.

import { describe, expect, test } from 'vitest';
import { isComplete, normalizeSql, splitScript } from '../../grammar/index.js';

describe('scripts', () => {
  const split = (script: string): string[] => [...splitScript(script)].map(({ sql }) => sql);

  test('statements start at their first token', () => {
    expect([...splitScript('\ufeff-- one;\n;; COMMIT; /* ; */ BEGIN')]).toEqual([
      { sql: 'COMMIT', at: 12 },
      { sql: 'BEGIN', at: 28 },
    ]);
  });

  test.each([
    `VALUES ';''', "a;""b" /* ; /* ; */ ; */ -- ;\n`,
    `VALUES E'\\';', date'\\', U&';', $$;'$$, $a$;$$;$a$, $1, $name, a$$`,
    'BEGIN',
    'CREATE TRIGGER g BEGIN ATOMIC VALUES CASE WHEN a THEN 1 END; SELECT end, new.end; VALUES 2; END',
    'CREATE TRIGGER g begin /* */ atomic VALUES 1; VALUES CASE WHEN a THEN 1 END end',
  ])('%s is one statement', (sql) => expect(split(`${sql}; COMMIT`)).toEqual([sql, 'COMMIT']));

  test('an unclosed token or block runs to the end of the script', () => {
    expect(split("COMMIT; VALUES 'a; b")).toEqual(['COMMIT', "VALUES 'a; b"]);
    expect(split('COMMIT; /* a; b')).toEqual(['COMMIT', '/* a; b']);
  });

  test.each([
    ['', false],
    ['VALUES $a$;', false],
    ['VALUES $a;', true],
    [`VALUES E'\\';`, false],
    [';', true],
    ['COMMIT', false],
    ['COMMIT; -- done', true],
    ['COMMIT; VALUES 1', false],
    ["VALUES ';", false],
    ['COMMIT; /* ;', false],
    ['CREATE TRIGGER g BEGIN ATOMIC VALUES 1;', false],
    ['CREATE TRIGGER g BEGIN ATOMIC VALUES 1; END;', true],
  ])('isComplete(%j) is %s', (text, complete) => expect(isComplete(text)).toBe(complete));
});

describe('normalized SQL', () => {
  const key = (text: string): string => normalizeSql(`VALUES ${text}`).key;

  test('literals of one type share a key, and no others do', () => {
    const groups = [
      ['0', '2147483647', '00000000007'],
      ['2147483648', '9223372036854775807'],
      ['9223372036854775808', '9999999999999999999'],
      ['10000000000000000000'],
      ['1.50', '0.25'],
      ['15.0'],
      ['1e3', '2.5E-7'],
      ["''", "'it''s'"],
      ["X'00'"],
      ["X'01'"],
      ['$1'],
      ['$2'],
      ['"1"'],
      ['"2"'],
      ['a1'],
      ['a2'],
      ['/* 1 */'],
      ['/* 2 */'],
      ['\0i'],
    ];
    for (const group of groups) expect(new Set(group.map(key)).size).toBe(1);
    expect(new Set(groups.map(([text]) => key(text))).size).toBe(groups.length);
  });

  test('each literal is returned with its offset', () => {
    expect(normalizeSql("VALUES (-1.5, n'a''b')").literals).toEqual([
      { form: 'number', text: '1.5', at: 9 },
      { form: 'string', text: "a'b", at: 14 },
    ]);
  });
});

test('the normalizer takes out escape strings and dollar-quoted ones', () => {
  const { key, literals } = normalizeSql(`VALUES (E'\\'1', $a$ 2 '$a$, U&'!0033' UESCAPE '!', $b)`);
  expect(literals.map(({ text, at }) => [text, at])).toEqual([
    ["'1", 8],
    [" 2 '", 16],
    ['3', 28],
  ]);
  expect(key).toBe(normalizeSql(`VALUES ($$$$, E'', U&'', $b)`).key);
});
