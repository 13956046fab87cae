// Runs each SQL script in this folder on a new database, and compares its answers with those written in the script.
// conversation.ts describes the format. With UPDATE_SCRIPTS=1 the answers are rewritten instead: review the diff.
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { Database } from '../../engine/node.js';
import { converse } from './conversation.js';

const folder = import.meta.dirname;
const scripts = readdirSync(folder, { recursive: true, encoding: 'utf8' }).filter((name) => name.endsWith('.sql'));

test.each(scripts.sort())('%s', (name) => {
  const path = join(folder, name);
  const script = readFileSync(path, 'utf8');
  expect(script, 'A script starts with a comment that says what it tests').toMatch(/^# \S/);
  const db = new Database();
  const transcript = converse(db, script);
  if (!process.env.UPDATE_SCRIPTS) expect(transcript).toBe(script);
  else if (transcript !== script) writeFileSync(path, transcript);
  expect(db.check()).toEqual([]);
});
