// Tests the errors that the binder raises when a statement is prepared: their codes, messages and positions.

import { expect, test } from 'vitest';
import { Database } from '../../../engine/node.js';
import { failureOf } from '../support.js';

const db = new Database().exec('CREATE TABLE users (id INT, name TEXT, born DATE); CREATE TABLE teams (id INT)');

// The ^ marks the place.
test.each([
  ['SELECT id\n  FROM users WHERE ^ORDER BY id', '42X01', /ORDER.*|expected/],
  ['SELECT * FROM ^usres', '42X05', /Did you mean users/],
  ['SELECT id,\n  ^nane FROM users', '42X04', /Did you mean name/],
  ['SELECT ^id FROM users, teams', '42X03', /users and teams/],
  ['SELECT id, ^name FROM users GROUP BY id', '42Y36', /name/],
  ['SELECT id FROM users GROUP BY id\nHAVING ^born IS NULL', '42Y36', /born/],
  ['SELECT (SELECT 1 FROM teams WHERE ^name IS NULL) FROM users GROUP BY id', '42Y36', /name/],
  ['SELECT id FROM users WHERE ^born > 5', '42818', /DATE.*INTEGER/],
  ['SELECT ^born * 2 FROM users', '42Y95', /DATE.*INTEGER/],
  ['SELECT id FROM users WHERE ^name', '42X19', /BOOLEAN/],
  ['SELECT ^CASE WHEN id = 1 THEN born ELSE 2 END FROM users', '42X89', /DATE and INTEGER/],
  ['SELECT ^CAST(born AS INT) FROM users', '42846', /DATE/],
  ['SELECT ^SUM(born) FROM users', '42Y22', /SUM.*DATE/],
  ['SELECT ^LENGHT(name) FROM users', '42Y03', /Did you mean LENGTH/],
  ['SELECT id FROM users ORDER BY ^2', '42X77', /ORDER BY 2/],
])('prepare refuses %j', (marked, sqlState, message) => {
  const before = marked.split('^')[0].split('\n');
  expect(failureOf(() => db.prepare(marked.replace('^', '')))).toMatchObject({
    sqlState,
    message: expect.stringMatching(message),
    position: { line: before.length, column: before[before.length - 1].length + 1 },
  });
});

test('an error in a script has its line there', () => {
  expect(failureOf(() => db.exec('VALUES 1;\n\nSELECT nane FROM users')).position).toEqual({ line: 3, column: 8 });
});
