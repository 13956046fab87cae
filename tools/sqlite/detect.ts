// Tells a SQLite database or dump from other files by its first bytes. It loads no SQLite, so any command may use it.
import { statSync } from 'node:fs';
import { fileChunks } from '../csv/bytes.js';

const MAGIC = 'SQLite format 3\0';
const COMMENTS = /^(?:\s|--[^\n]*\n|\/\*[^]*?\*\/)*/;
const FIRST_STATEMENT =
  /^(\.dbconfig |PRAGMA\s+\w+\s*=|BEGIN(\s+TRANSACTION)?\s*;|CREATE\s+(VIRTUAL\s+)?TABLE\s[^,;]*\(|DROP\s+TABLE\s+IF\s)/i;

export function hasSqliteHeader(start: Buffer | undefined): boolean {
  return start?.toString('latin1', 0, MAGIC.length) === MAGIC;
}

export function isSqliteFile(path: string): boolean {
  return hasSqliteHeader(startOfFile(path));
}

/** Whether a file starts as the `sqlite3` command starts a dump. */
export function isDumpFile(path: string): boolean {
  return isDumpPreamble(scriptOf(startOfFile(path)).split(';', 1)[0]);
}

function startOfFile(path: string): Buffer | undefined {
  try {
    const [start] = statSync(path).isFile() ? fileChunks(path) : [];
    return start;
  } catch {
    return undefined;
  }
}

/** Whether the bytes start a script that creates a database. */
export function startsLikeDump(start: Buffer | undefined): boolean {
  return FIRST_STATEMENT.test(scriptOf(start));
}

/** Decodes UTF-8, or the UTF-16 that PowerShell writes, and skips the comments before the first statement. */
function scriptOf(start: Buffer | undefined): string {
  if (!start) return '';
  return start.toString(start[0] === 0xff && start[1] === 0xfe ? 'utf16le' : 'utf8').replace(COMMENTS, '');
}

/** Whether a statement is the one with which the `sqlite3` command starts each dump. */
export function isDumpPreamble(statement: string): boolean {
  return /^PRAGMA foreign_keys=OFF;?$/.test(statement);
}
