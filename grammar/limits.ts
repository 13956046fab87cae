import { fail, SqlState } from '../runtime/types/errors.js';

// Later stages recurse over the query tree. These bounds keep them within the stack.

/** Parentheses within one another, and so subqueries. */
export const MAX_PARENTHESES = 256;
/** Operators, calls, CASEs and queries within one another. A run of one operator is one level. */
export const MAX_DEPTH = 420;
/** Tables in a chain of JOINs. */
export const MAX_JOINED_TABLES = 1000;
export const MAX_PARAMETERS = 65_535;
/** Bounds the parser's memory. A parenthesized list of literals is one token. */
export const MAX_TOKENS = 4_000_000;

export function tooComplex(excess: string, at: number): never {
  return fail(SqlState.STATEMENT_TOO_COMPLEX, `The statement is too complex: it has more than ${excess}`, at);
}

export function tooDeep(at: number): never {
  return tooComplex(`${MAX_DEPTH} levels of nesting`, at);
}
