// Keeps the index of error codes, docs/errors.md, in step with the table in runtime/types/sql-states.ts.

import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { SqlState } from '../../runtime/types/sql-states.js';

const codes = Object.values(SqlState);

test('each code has five characters and one name', () => {
  expect(codes.filter((code) => !/^[0-9A-Z]{5}$/.test(code))).toEqual([]);
  expect(codes.filter((code, index) => codes.indexOf(code) !== index)).toEqual([]);
});

test('the page explains each code of the table once, and no other', () => {
  const page = readFileSync(join(import.meta.dirname, '../../docs/errors.md'), 'utf8');
  const explained = [...page.matchAll(/^\| ([0-9A-Z]+) +\| \S/gm)].map((match) => match[1]);
  expect(explained.toSorted()).toEqual(codes.toSorted());
});
