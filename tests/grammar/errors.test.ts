// Tests the errors that the lexer and parser raise: their codes, messages and positions.

import { expect, test } from 'vitest';
import { locate } from '../../grammar/index.js';
import { errorOf } from './support.js';

test('a syntax error gives the place, the token and what was expected', () => {
  expect(errorOf('SELECT a\n  FROM t ORDER a')).toMatchObject({
    sqlState: '42X01',
    message: 'Syntax error at line 2, column 16: unexpected "a", expected BY',
    offset: 24,
    position: { line: 2, column: 16 },
  });
});

test('an error can be moved to its place in a script', () => {
  const error = errorOf('DROP 1');
  expect(error && locate(error, 'COMMIT;\n DROP 1', 9)).toMatchObject({
    message: expect.stringContaining('at line 2, column 7:'),
    position: { line: 2, column: 7 },
  });
});

test.each([
  ['', '42X01', 'expected a statement'],
  ['SELEC 1', '42X01', 'unexpected "SELEC", expected a statement'],
  ['SELECT 1 +', '42X01', 'unexpected end of the statement, expected an expression'],
  ['SELECT (1', '42X01', '")"'],
  ['SELECT 1; SELECT 2', '42X01', 'Only one statement'],
  ['CREATE TABLE order (a INT)', '42X01', 'ORDER needs double quotes'],
  ["SELECT 'open", '42X01', 'no closing quote'],
  ['SELECT "open', '42X01', 'no closing quote'],
  ['SELECT ""', '42X01', 'must not be empty'],
  ['SELECT 1 /* /* */', '42X01', 'no closing */'],
  ['SELECT `a`', '42X01', 'unexpected character'],
  ['SELECT 0x1F', '42X01', 'not a number'],
  ["SELECT X'abc'", '42606', 'pairs of hexadecimal digits'],
  ['SELECT ?, :a', '42X01', "can't mix ? and :name"],
  ['SELECT $0', '42X01', 'from $1'],
  ['SELECT a BETWEEN 1 OR 2', '42X01', 'expected AND'],
  ["SELECT a ESCAPE '!'", '42X01', 'ESCAPE'],
  ['SELECT CASE WHEN < 1 THEN 1 END', '42X01', 'whole condition'],
  ['SELECT 1 LIMIT 1 FETCH FIRST ROW ONLY', '42X01', 'only one LIMIT or FETCH'],
  ['SELECT 1 --DERBY-PROPERTIES index=i', '42X01', 'Overrides belong'],
  ['SELECT 1 FROM t --DERBY-PROPERTIES index', '42X01', 'key=value'],
  ['UPDATE t SET (a, b) = (1, 2, 3)', '42802', 'differ'],
  ['CREATE TABLE t (a DECIMAL(39))', '42X48', 'from 1 to 38'],
  ['CREATE TABLE t (a DECIMAL(2, 3))', '42X43', 'scale'],
  ['CREATE TABLE t (a VARCHAR(0))', '42611', 'length'],
  ['CREATE TABLE t (a INT NULL NOT NULL)', '42X01', 'contradicts'],
  ['CREATE TABLE t (a INT DEFAULT 1 GENERATED ALWAYS AS IDENTITY)', '42XA7', 'only one'],
  ['CREATE SEQUENCE s START WITH 1.5', '42X01', 'whole number'],
  ["CREATE PROCEDURE p () LANGUAGE JAVA EXTERNAL NAME 'a.b'", '0A000', 'LANGUAGE JAVASCRIPT'],
  ['CREATE FUNCTION f () RETURNS INT', '42X01', 'EXTERNAL NAME'],
])('%s', (sql, sqlState, text) => {
  expect(errorOf(sql)).toMatchObject({ sqlState, message: expect.stringContaining(text), position: { line: 1 } });
});
