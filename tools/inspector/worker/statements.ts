// Helpers for the inspector's worker that work on the editor's text: finding statements, classifying them by their
// keywords, locating errors, and converting the values typed for parameters.
import { splitScript, SqlError, type ParameterInfo } from '../../../engine/index.js';
import type { Problem, EditorText, Span } from '../protocol.js';

/** A statement, with its position in the editor's text. */
export interface LocatedStatement extends Span {
  readonly sql: string;
}

export function statementsIn(text: string, offset = 0): LocatedStatement[] {
  return [...splitScript(text)].map(({ sql: whole, at }) => {
    const sql = whole.trimEnd();
    return { sql, from: offset + at, to: offset + at + sql.length };
  });
}

/** Returns the statement at the cursor. Between two it returns the earlier, as the cursor is there after typing `;`. */
export function statementAt({ text, from }: EditorText): LocatedStatement | undefined {
  const statements = statementsIn(text);
  return statements.findLast((statement) => statement.from <= from) ?? statements[0];
}

/** The selected statements or, without a selection, the one at the cursor. */
export function currentStatements(source: EditorText): LocatedStatement[] {
  if (source.from < source.to) return statementsIn(source.text.slice(source.from, source.to), source.from);
  const statement = statementAt(source);
  return statement ? [statement] : [];
}

const QUERY = /^(\(|(SELECT|VALUES|WITH|TABLE)\b)/i;

export const hasPlan = (sql: string): boolean => QUERY.test(sql) || /^(INSERT|UPDATE|DELETE|MERGE|CALL)\b/i.test(sql);

/**
 * Whether a statement changes nothing. A word in a string can make a query look like a write, but never the reverse.
 */
export const onlyReads = (sql: string): boolean =>
  /^EXPLAIN\b/i.test(sql) || (QUERY.test(sql) && !/\b(INSERT|UPDATE|DELETE|MERGE)\b|\bNEXT\b(?!\s+\d)/i.test(sql));

/** Whether a statement changes the connection in a way that `serialize()` doesn't record. */
export const changesConnection = (sql: string): boolean =>
  /^(DECLARE|SET|CREATE\s+((GLOBAL|LOCAL)\s+)?TEMP(ORARY)?)\b/i.test(sql);

/** Converts an error for the page. Its span is the word at the error's offset, or else the whole statement. */
export function problemOf(error: unknown, statement?: LocatedStatement): Problem {
  const message = error instanceof Error ? error.message : String(error);
  const { sqlState, offset } = error instanceof SqlError ? error : ({} as Partial<SqlError>);
  if (!statement) return { message, sqlState };
  const { sql, from, to } = statement;
  if (offset === undefined) return { message, sqlState, span: { from, to } };
  const start = Math.max(0, Math.min(offset, sql.length - 1));
  const word = /^(?:"[^"]*"|'[^']*'|[\p{L}\d_$.])+/u.exec(sql.slice(start))?.[0];
  return { message, sqlState, span: { from: from + start, to: from + start + (word?.length ?? 1) } };
}

/** Converts typed text to a type. Text that doesn't fit stays text, so that the engine's error names the parameter. */
function valueOf(text: string, { type, typeName }: ParameterInfo): unknown {
  if (/^null$/i.test(text)) return null;
  if (typeName) return text;
  if (type === 'BOOLEAN' && /^(true|false)$/i.test(text)) return text.length === 4;
  if (/^(SMALLINT|INTEGER|BIGINT)/.test(type) && /^[+-]?\d+$/.test(text)) return BigInt(text);
  if (/^(REAL|DOUBLE|FLOAT)/.test(type) && text.trim() !== '' && Number.isFinite(Number(text))) return Number(text);
  return text;
}

/** What was typed into the parameters' fields, as values of their types. */
export function argumentsOf(parameters: readonly ParameterInfo[], typed: readonly string[]): unknown[] {
  return parameters.map((parameter, at) => valueOf(typed[at] ?? '', parameter));
}
