// Tells a SQLite database or dump from other files by its first bytes. It loads no SQLite, so any command may use it.
import { statSync } from 'node:fs';
import { fileChunks } from '../csv/bytes.js';

const MAGIC = 'SQLite format 3\0';
const COMMENTS = /^(?:\s|--[^\n]*\n|\/\*[^]*?\*\/)*/;
const FIRST_STATEMENT =
  /^(PRAGMA\s+\w+\s*=|BEGIN(\s+TRANSACTION)?\s*;|CREATE\s+(VIRTUAL\s+)?TABLE\s[^,;]*\(|DROP\s+TABLE\s+IF\s)/i;

export function hasSqliteHeader(start: Buffer | undefined): boolean {
  return start?.toString('latin1', 0, MAGIC.length) === MAGIC;
}

export function isSqliteFile(path: string): boolean {
  try {
    if (!statSync(path).isFile()) return false;
    const [start] = fileChunks(path);
    return hasSqliteHeader(start);
  } catch {
    return false;
  }
}

/** Whether the bytes start a script that creates a database, in UTF-8 or in the UTF-16 that PowerShell writes. */
export function startsLikeDump(start: Buffer | undefined): boolean {
  if (!start) return false;
  const text = start.toString(start[0] === 0xff && start[1] === 0xfe ? 'utf16le' : 'utf8');
  return FIRST_STATEMENT.test(text.replace(COMMENTS, ''));
}

/** Whether a statement is the one with which the `sqlite3` command starts each dump. */
export function isDumpPreamble(statement: string): boolean {
  return /^PRAGMA foreign_keys=OFF;?$/.test(statement);
}
