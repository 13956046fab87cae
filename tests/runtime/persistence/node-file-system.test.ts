// Tests the real file system's side of persistence: links, file modes, temporary files and the lock.

import * as fs from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterEach, beforeEach, describe, expect, test } from 'vitest';
import { REF_BYTES } from '../../../runtime/persistence/format.js';
import { writeBackup } from '../../../runtime/persistence/index.js';
import { formatClaim, ownClaim, type Claim } from '../../../runtime/persistence/node-claims.js';
import { nodeFileSystem } from '../../../runtime/persistence/node-file-system.js';
import { Random } from '../storage/random.js';
import * as harness from './harness.js';

const { commit, describeContents, failureOf, randomTransaction, stateOf } = harness;

let directory: string;
const at = (name: string): string => join(directory, name);
const open = (name: string, options: harness.Options = {}): harness.Opened =>
  harness.open(nodeFileSystem, { ...options, path: at(name) });
const close = (db: harness.Opened): void => db.file.close();

function writeUntilCheckpoint(db: harness.Opened): void {
  const random = new Random(1);
  while (db.file.report().checkpoints < 2) {
    randomTransaction(random, db);
    commit(db);
  }
}

beforeEach(() => {
  directory = fs.mkdtempSync(join(tmpdir(), 'bowler-'));
});
afterEach(() => fs.rmSync(directory, { recursive: true }));

test('a checkpoint keeps the file itself, symbolic links, the mode and the lock', () => {
  fs.symlinkSync('real.db', at('link.db'));
  const db = open('link.db');
  fs.chmodSync(at('real.db'), 0o640);
  const { ino } = fs.statSync(at('real.db'));
  writeUntilCheckpoint(db);
  const expected = describeContents(db);
  expect(failureOf(() => open('real.db'))).toBe('XSDB6');
  close(db);
  expect(fs.readdirSync(directory).sort()).toEqual(['link.db', 'real.db']);
  expect(fs.lstatSync(at('link.db')).isSymbolicLink()).toBe(true);
  expect(fs.statSync(at('real.db')).mode & 0o777).toBe(0o640);
  expect(fs.statSync(at('real.db')).ino).toBe(ino);
  expect(stateOf(nodeFileSystem, { path: at('real.db') })).toBe(expected);
});

test('what cannot be opened leaves nothing behind', () => {
  fs.mkdirSync(at('folder'));
  expect(failureOf(() => open('a.db', { readonly: true }))).toBe('XJ004');
  expect(failureOf(() => open('a.db', { fileMustExist: true }))).toBe('XJ004');
  expect(failureOf(() => open('nowhere/a.db', { fileMustExist: true }))).toBe('XJ004');
  expect(failureOf(() => open('nowhere/a.db'))).toBe('XJ040');
  expect(failureOf(() => open('folder'))).toBe('XJ040');
  expect(fs.readdirSync(directory)).toEqual(['folder']);
});

test('the draft of a killed backup is removed', () => {
  close(open('a.db'));
  fs.writeFileSync(at('a.db.bowler-draft'), 'half');
  close(open('a.db'));
  expect(fs.readdirSync(directory)).toEqual(['a.db']);
});

describe.runIf(process.platform !== 'win32')('a backup is no more readable than its source', () => {
  test.each([
    [0o600, null, 0o600],
    [0o640, null, 0o600],
    [0o600, 0o666, 0o600],
    [0o644, 0o600, 0o600],
    [0o644, 0o666, 0o644],
  ])('of mode %i, over a file of mode %s', (source, existing, expected) => {
    const db = open('a.db');
    fs.chmodSync(at('a.db'), source);
    if (existing !== null) {
      fs.writeFileSync(at('copy.db'), '');
      fs.chmodSync(at('copy.db'), existing);
    }
    writeBackup(nodeFileSystem, at('copy.db'), db, at('a.db'));
    close(db);
    expect(fs.statSync(at('copy.db')).mode & 0o777).toBe(expected);
  });
});

test('a read mark lasts until its reader closes, and leaves no file behind', () => {
  close(open('a.db'));
  const reader = open('a.db', { readonly: true, maxReadWhole: 0 });
  expect(nodeFileSystem.readMarks(at('a.db')).map(({ length }) => length)).toEqual([REF_BYTES]);
  close(reader);
  expect(fs.readdirSync(directory)).toEqual(['a.db']);
});

describe.runIf(process.platform === 'linux')('the lock', () => {
  test.each([
    ['a symbolic link', fs.symlinkSync],
    ['a hard link', fs.linkSync],
  ])('holds under %s', (_, link) => {
    const db = open('a.db');
    link(at('a.db'), at('b.db'));
    expect(failureOf(() => open('b.db'))).toBe('XSDB6');
    expect(failureOf(() => writeBackup(nodeFileSystem, at('b.db'), db))).toBe('XSDB6');
    close(open('b.db', { readonly: true }));
    close(db);
    close(open('b.db'));
  });

  test('does not grow while others ask for it', () => {
    const db = open('a.db');
    const { size } = fs.statSync(at('a.db.bowler-lock'));
    for (let tries = 0; tries < 5; tries++) expect(failureOf(() => open('a.db'))).toBe('XSDB6');
    expect(fs.statSync(at('a.db.bowler-lock')).size).toBe(size);
    close(db);
  });

  test.each<[string, Partial<Claim>]>([
    ['is gone', { pid: 2 ** 22 + 1 }],
    ['had the id of this one', {}],
    ['had the id of another', { pid: process.ppid }],
    ['had the id of the first, which may belong to another user', { pid: 1 }],
    ['ran in another container', { realm: 'elsewhere' }],
  ])('of a process that %s blocks nobody', (_, claim) => {
    const lines = Array.from({ length: 64 }, (_, descriptor) => formatClaim({ ...ownClaim(descriptor), ...claim }));
    fs.writeFileSync(at('a.db.bowler-lock'), `${lines.join('')}\0\0mangled`);
    close(open('a.db'));
    expect(fs.readdirSync(directory)).toEqual(['a.db']);
  });

  test('when taken over stops the earlier writer', () => {
    const earlier = open('a.db');
    fs.writeFileSync(at('a.db.bowler-lock'), formatClaim({ ...ownClaim(3), realm: 'elsewhere' }));
    const later = open('a.db');
    randomTransaction(new Random(1), earlier);
    expect(failureOf(() => commit(earlier))).toBe('XSDB6');
    close(earlier);
    expect(failureOf(() => open('a.db'))).toBe('XSDB6');
    close(later);
  });
});
