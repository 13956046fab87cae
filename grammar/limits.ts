// Limits on the size of a statement, which the lexer and parser enforce. Later stages recurse over the syntax tree, and
// these limits keep them from overflowing the stack.

import { fail, SqlState } from '../runtime/types/errors.js';

/** How deeply parentheses may nest. This also limits the nesting of subqueries. */
export const MAX_PARENTHESES = 256;
/** How deeply operators, calls, CASEs and queries may nest. A chain such as `a + b + c` counts as one level. */
export const MAX_DEPTH = 420;
/** How many tables a chain of JOINs may have. */
export const MAX_JOINED_TABLES = 1000;
export const MAX_PARAMETERS = 65_535;
/** Bounds the parser's memory. A parenthesized list of literals counts as one token. */
export const MAX_TOKENS = 4_000_000;

/** Throws STATEMENT_TOO_COMPLEX. `excess` names the limit that was passed, such as "65535 parameters". */
export function tooComplex(excess: string, at: number): never {
  return fail(SqlState.STATEMENT_TOO_COMPLEX, `The statement is too complex: it has more than ${excess}`, at);
}

export function tooDeep(at: number): never {
  return tooComplex(`${MAX_DEPTH} levels of nesting`, at);
}
