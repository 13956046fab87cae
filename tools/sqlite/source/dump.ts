// Loads the text of a `.dump` into a temporary SQLite database, from which the import reads as it does from a file. SQLite
// runs the statements itself, so each value gets exactly the type and the bits that it would get there.
import { countLineFeeds } from '../../csv/decode.js';
import { SqliteImportError } from '../error.js';
import { excerpt } from '../report.js';
import { keywordOf, quoteString, tokenize, TokenCursor } from '../tokens.js';
import { withKnownCollations } from './collations.js';
import { hasCrlfInString, withPortableLiterals } from './literals.js';
import { messageOf, type Connection } from './readers.js';

/** Where the text of every CREATE statement is kept as it was written, even if this SQLite could not run it. */
export const DEFINITIONS = 'temp.bowler_definitions';

/** The statements that only set up a session or its statistics, or that create SQLite's own tables. */
const IGNORED =
  /^(PRAGMA(?!\s+user_version|\s+application_id)|ANALYZE|REINDEX|VACUUM|CREATE TABLE (IF NOT EXISTS )?["'`]?sqlite_|(INSERT( OR IGNORE)? INTO|DELETE FROM) ["'`]?sqlite_stat)/i;
/** The statements that are run. ATTACH is not among them, so a dump cannot reach any file. */
const ALLOWED = /^(INSERT|REPLACE|UPDATE|DELETE|WITH|CREATE|DROP|ALTER|PRAGMA|SAVEPOINT|RELEASE)\b/i;
/** How a dump declares a virtual table. */
const SCHEMA_INSERT = /^INSERT INTO ["'`]?sqlite_(master|schema)["'`]?/i;

/** The comment that a dump has in the place of rows that SQLite could not read. */
const DAMAGE_COMMENT = /^\/\*{4,} (CORRUPTION )?ERROR\b/m;

/** Returns warnings for the user. */
export function loadDump(connection: Connection, texts: Iterable<string>, name: string): string[] {
  connection.exec(`
    PRAGMA foreign_keys = OFF;
    PRAGMA ignore_check_constraints = ON;
    BEGIN;
    CREATE TABLE ${DEFINITIONS} (type, name, tbl_name, rootpage, sql);
    -- This makes sqlite_sequence, which some dumps fill before any table needs it.
    CREATE TABLE bowler_counter (id INTEGER PRIMARY KEY AUTOINCREMENT);
    DROP TABLE bowler_counter;`);
  let isInTransaction = false;
  const warnings: string[] = [];
  /** Whether the script's own lines end in CR LF, as the first line end between two statements shows. */
  let isCrlf: boolean | undefined;
  for (const { gap, sql: written, line } of statementsOf(texts)) {
    if (gap.includes('\n')) isCrlf ??= gap[gap.indexOf('\n') - 1] === '\r';
    const sql = isCrlf ? written.replaceAll('\r\n', '\n') : written;
    if (warnings.length === 0 && sql !== written && hasCrlfInString(written)) {
      warnings.push(
        `The lines of ${name} end in CR LF, also within strings, first in the statement at line ${line}. ` +
          'Each becomes LF, as it does in sqlite3.',
      );
    }
    try {
      if (DAMAGE_COMMENT.test(gap))
        throw new Error('the dump notes an error, so rows of a damaged database are missing');
      if (/^BEGIN\b/i.test(sql)) isInTransaction = true;
      else if (/^(COMMIT|END)\b/i.test(sql)) isInTransaction = false;
      else run(connection, sql);
    } catch (error) {
      throw new SqliteImportError(`${name}, line ${line}: ${excerpt(messageOf(error), 200)}.`);
    }
  }
  if (isInTransaction) throw new SqliteImportError(`${name} ends before its COMMIT, so it has been cut short.`);
  return warnings;
}

function run(connection: Connection, sql: string): void {
  if (IGNORED.test(sql)) return;
  if (/^ROLLBACK\b/i.test(sql)) throw new Error('the dump has a ROLLBACK, which SQLite writes for a damaged database');
  if (!ALLOWED.test(sql)) throw new Error(`a dump has no statement that starts with ${/^\S{1,30}/.exec(sql)![0]}`);
  if (!/^CREATE\b/i.test(sql)) {
    return connection.exec(withPortableLiterals(sql).replace(SCHEMA_INSERT, `INSERT INTO ${DEFINITIONS}`));
  }

  const cursor = new TokenCursor(tokenize(sql));
  cursor.accept('CREATE');
  const modifier = cursor.accept('UNIQUE', 'VIRTUAL');
  const type = cursor.accept('TABLE', 'INDEX', 'VIEW', 'TRIGGER')?.toLowerCase();
  const runnable = withKnownCollations(sql);
  try {
    connection.exec(runnable);
    if (runnable === sql) return;
  } catch (error) {
    // An index or a virtual table may need a function or a module that only its own application has.
    if ((type !== 'index' && modifier !== 'VIRTUAL') || !/^no such (function|module)/.test((error as Error).message))
      throw error;
  }
  cursor.accept('IF NOT EXISTS');
  const name = cursor.next().value;
  const values = [type, name, sql].map((text = '') => quoteString(text));
  connection.exec(`INSERT INTO ${DEFINITIONS} (type, name, sql) VALUES (${values.join(', ')})`);
}

const CLOSERS: Readonly<Record<string, string>> = { "'": "'", '"': '"', '`': '`', '[': ']', '--': '\n', '/*': '*/' };
/** What may come before a statement: blanks, comments, and the shell command with which `.recover` starts. */
const GAP = /^(?:\s+|--[^\n]*|\/\*[^]*?\*\/|\.dbconfig [^\r\n]*)*/;

/** Splits text that arrives in chunks at each semicolon that is outside quotes, comments and the body of a trigger. */
function* statementsOf(texts: Iterable<string>): Generator<{ gap: string; sql: string; line: number }> {
  let line = 1;
  function* finish(text: string) {
    const gap = GAP.exec(text)![0];
    const sql = text.slice(gap.length);
    if (sql !== '' && sql !== ';') yield { gap, sql, line: line + countLineFeeds(gap) };
    line += countLineFeeds(text);
  }

  const opener = /[;'"`[]|--|\/\*/g;
  let statement = '';
  let heldBack = '';
  let closer: string | undefined;
  for (const chunk of texts) {
    // The two characters of a comment's mark must not be parted.
    const whole = heldBack + chunk;
    heldBack = /[-/*]{0,64}$/.exec(whole.slice(-64))![0];
    const text = whole.slice(0, whole.length - heldBack.length);
    let start = 0;
    for (let at = 0; ;) {
      if (closer) {
        const end = text.indexOf(closer, at);
        if (end < 0) break;
        at = end + closer.length;
      }
      opener.lastIndex = at;
      const mark = opener.exec(text)?.[0];
      closer = mark && CLOSERS[mark];
      if (!mark) break;
      at = opener.lastIndex;
      if (closer) continue;
      statement += text.slice(start, at);
      start = at;
      if (isInsideTrigger(statement)) continue;
      yield* finish(statement);
      statement = '';
    }
    statement += text.slice(start);
  }
  yield* finish(statement + heldBack);
}

function isInsideTrigger(text: string): boolean {
  if (!/^CREATE\s+(TEMP\w*\s+)?TRIGGER\b/i.test(text.replace(GAP, ''))) return false;
  return tokenize(text).slice(-3).map(keywordOf).join(' ') !== '; END ;';
}
