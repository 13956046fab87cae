// Tests the syntax trees of expressions and types, including operator precedence and the numbering of parameters.

import { expect, test } from 'vitest';
import { parseExpression, parseStatement, parseType, type Case } from '../../grammar/index.js';
import { typeToSql } from '../../runtime/types/types.js';
import { parseOnce, show, withoutSpans } from './support.js';

test.each([
  ['a + b * c - d', '[a + [b * c] - d]'],
  ['(a + b) + c', '[[a + b] + c]'],
  ['a || b + 1 || c', '[a || [b + 1] || c]'],
  ['- a * - - b % 2', '[[- a] * [- [- b]] % 2]'],
  ['-a::int::text', '[- [[a AS INTEGER] AS VARCHAR]]'],
  ['a OR b AND NOT c = d OR e', '[OR a [AND b [NOT [c = d]]] e]'],
  ['a != b AND c ^= d', '[AND [a <> b] [c <> d]]'],
  ['a = b IS NOT TRUE', '[[a = b] IS NOT TRUE]'],
  ['NOT a IS NULL', '[NOT [a IS NULL]]'],
  ['a IS NOT DISTINCT FROM b + 1', '[a IS NOT DISTINCT FROM [b + 1]]'],
  ['a NOT BETWEEN b - 1 AND c AND d', '[AND [a NOT BETWEEN [b - 1] c] d]'],
  ["a NOT ILIKE b || '%' ESCAPE '!'", "[a NOT ILIKE [b || '%'] '!']"],
  ["a LIKE b {escape '!'}", "[a LIKE b '!']"],
  ['a + 1 NOT IN (1, -2, b)', '[[a + 1] NOT IN 1 [- 2] b]'],
  ['(a, b) IN ((1, 2))', '[[ROW a b] IN [ROW 1 2]]'],
  ['a IN ((SELECT 1))', '[a = ANY]'],
  ['a IN ((SELECT 1), 2)', '[a IN Subquery 2]'],
  ['a NOT IN ((SELECT 1) UNION (SELECT 2))', '[a <> ALL]'],
  ['a >= SOME (VALUES 1, 2)', '[a >= ANY]'],
  ['(((SELECT 1)))', 'Subquery'],
  ["N'it''s'", "'it's'"],
  ["DATE '2031-05-06' + INTERVAL '2' DAYS", "[['2031-05-06' AS DATE] + [INTERVAL '2' DAY]]"],
  ["INTERVAL '1 year'", "[INTERVAL '1 year']"],
  ["{ts '2031-05-06 07:08:09'}", "['2031-05-06 07:08:09' AS TIMESTAMP]"],
  ['count(*) + count(DISTINCT a)', '[[COUNT *] + [COUNT DISTINCT a]]'],
  ['extract(year FROM d)', "[EXTRACT 'YEAR' d]"],
  ['substring(s FROM 2 FOR 3)', '[SUBSTRING s 2 3]'],
  ['substring(s FOR 3)', '[SUBSTRING s 1 3]'],
  ['position(a || b IN (c))', '[POSITION [a || b] c]'],
  ['trim(s)', "[TRIM s 'BOTH']"],
  ['trim(LEADING FROM s)', "[TRIM s 'LEADING']"],
  ['trim(TRAILING (c) FROM s)', "[TRIM s 'TRAILING' c]"],
  ['{fn timestampadd(sql_tsi_day, 1, t)}', "[TIMESTAMPADD 'SQL_TSI_DAY' 1 t]"],
  ['CURRENT DATE', '[CURRENT_DATE]'],
  ['CURRENT SQLID', '[CURRENT_SCHEMA]'],
  ['session_user = user', '[[CURRENT_USER] = [CURRENT_USER]]'],
  ['1 /* a /* nested */ comment */ + .5e-1 -- and the rest', '[1 + .5e-1]'],
])('%s', (sql, tree) => {
  parseOnce(`SELECT ${sql}`);
  expect(show(parseExpression(sql))).toBe(tree);
});

test('a partial WHEN holds the operand of its CASE', () => {
  const { operand, branches } = parseExpression('CASE n WHEN 1, < 0, IS NULL THEN 0 END') as Case;
  expect(branches[0].when.map(({ test, partial }) => [show(test), partial])).toEqual([
    ['1', undefined],
    ['[n < 0]', true],
    ['[n IS NULL]', true],
  ]);
  expect(branches[0].when[2].test).toSatisfy((test: { operand: unknown }) => test.operand === operand);
});

test('a list of literals gives the same tree whether it is read as one token or many', () => {
  const row = "1, -2.5, N'a''b', X'0f', null, TRUE, time '07:08:09'";
  for (const wrap of [(list: string) => `VALUES (${list}), (${list})`, (list: string) => `SELECT a IN (${list})`]) {
    // A comment keeps the lexer from folding.
    expect(parseOnce(wrap(`${row}    `))).toEqual(parseOnce(wrap(`${row}/**/`)));
  }
  expect(parseOnce('VALUES (-1    ), (2)')).toEqual(parseOnce('VALUES (-1/**/), (2)'));
  expect(withoutSpans(parseOnce('VALUES (1) + 2, (3)'))).toEqual(withoutSpans(parseOnce('VALUES 1 + 2, 3')));
});

test('parameters are numbered by their style', () => {
  expect(parseStatement('VALUES (?, ?)')).toMatchObject({ parameterCount: 2, parameterNames: undefined });
  expect(parseStatement('VALUES ($3, $1::int)').parameterCount).toBe(3);
  expect(parseStatement('VALUES (:b, :a, :b)')).toMatchObject({
    statement: { body: { rows: [[{ index: 0 }, { index: 1 }, { index: 0 }]] } },
    parameterCount: 2,
    parameterNames: ['b', 'a'],
  });
});

test.each([
  ['int8', 'BIGINT'],
  ['bool', 'BOOLEAN'],
  ['numeric', 'DECIMAL(18,4)'],
  ['dec(38)', 'DECIMAL(38,0)'],
  ['float(23)', 'REAL'],
  ['double precision', 'DOUBLE'],
  ['char', 'CHAR(1)'],
  ['text', 'VARCHAR'],
  ['character varying(9)', 'VARCHAR(9)'],
  ['clob(1M)', 'CLOB(1048576)'],
  ['binary large object(2 G)', 'BLOB(2147483647)'],
  ['char(4) for bit data', 'CHAR(4) FOR BIT DATA'],
  ['long varchar for bit data', 'LONG VARCHAR FOR BIT DATA'],
  ['bytea', 'VARCHAR FOR BIT DATA'],
  ['timestamp(6) without time zone', 'TIMESTAMP'],
  ['shop.price', 'named PRICE'],
  ['"INT"', 'named INT'],
])('the type %s', (sql, expected) => {
  const spec = parseType(sql);
  expect(spec.kind === 'BuiltIn' ? typeToSql(spec.type) : `named ${spec.name.name.key}`).toBe(expected);
});
