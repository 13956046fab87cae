// Parses SQL text into a syntax tree, in three steps: the lexer makes tokens, a parser finds their derivation,
// and the actions of the grammar's rules build the tree. The engine parses statements here, and the binder parses the
// definitions that the catalog keeps as text.

import { SqlError, SqlState } from '../runtime/types/errors.js';
import { checkDepth } from './depth.js';
import { Parameters } from './lexer/parameters.js';
import { tokenize } from './lexer/tokenize.js';
import { MAX_DEPTH } from './limits.js';
import { runActions } from './parser/derivation.js';
import { derive } from './parser/earley.js';
import type { StartRule } from './parser/rule-set.js';
import { tryToDerive } from './parser/shift-reduce.js';
import { sqliteSyntaxAdvice } from './sqlite-syntax.js';
import { locate } from './syntax-error.js';
import type { Expression, Statement, TypeSpec } from './tree/index.js';

export interface ParsedStatement {
  readonly statement: Statement;
  readonly parameterCount: number;
  /** The name of each parameter, by index. Undefined unless the statement uses the `:name` style. */
  readonly parameterNames: readonly string[] | undefined;
}

/** Parses one statement, which may end in semicolons. Throws a `SqlError` that has its `offset` and `position`. */
export function parseStatement(sql: string): ParsedStatement {
  const parameters = new Parameters();
  const statement = parse<Statement>('whole_statement', sql, parameters);
  return { statement, parameterCount: parameters.count, parameterNames: parameters.names() };
}

/** Parses a text that is one expression, such as a stored default or check. */
export function parseExpression(sql: string): Expression {
  return parse('whole_expression', sql, new Parameters());
}

/** Parses a text that is one type, such as `DECIMAL(10, 2)`. */
export function parseType(sql: string): TypeSpec {
  return parse('whole_type', sql, new Parameters());
}

function parse<Tree extends object>(start: StartRule, sql: string, parameters: Parameters): Tree {
  try {
    const tokens = tokenize(sql, parameters);
    const tree = runActions(tryToDerive(start, tokens) ?? derive(start, tokens, sql), tokens) as Tree;
    // Each level of nesting takes at least one token, so a short statement can't be too deep.
    if (tokens.length > MAX_DEPTH) checkDepth(tree);
    return tree;
  } catch (error) {
    throw error instanceof SqlError ? locate(withAdvice(error, sql), sql) : error;
  }
}

/** If a syntax error is a habit from SQLite, says what to write instead, in place of the list of expected tokens. */
function withAdvice(error: SqlError, sql: string): SqlError {
  const advice = error.sqlState === SqlState.SYNTAX_ERROR && sqliteSyntaxAdvice(sql, error.offset ?? 0);
  if (!advice) return error;
  return new SqlError(error.sqlState, `${error.message.replace(/, expected .*/s, '')}. ${advice}`, {
    at: error.offset,
  });
}
