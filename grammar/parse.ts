import { SqlError } from '../runtime/types/errors.js';
import { checkDepth } from './depth.js';
import { Parameters } from './lexer/parameters.js';
import { tokenize } from './lexer/tokenize.js';
import { MAX_DEPTH } from './limits.js';
import { evaluate } from './parser/derivation.js';
import { derive, type Start } from './parser/earley.js';
import { locate } from './syntax-error.js';
import type { Expression, Statement, TypeSpec } from './tree/index.js';

export interface ParsedStatement {
  readonly statement: Statement;
  readonly parameterCount: number;
  /** By index, if the parameters are `:name`s. */
  readonly parameterNames: readonly string[] | undefined;
}

/** Parses one statement, which may end in semicolons. Throws a `SqlError` that has its `offset` and `position`. */
export function parseStatement(sql: string): ParsedStatement {
  const parameters = new Parameters();
  const statement = parse<Statement>('whole_statement', sql, parameters);
  return { statement, parameterCount: parameters.count, parameterNames: parameters.names() };
}

export function parseExpression(sql: string): Expression {
  return parse('whole_expression', sql, new Parameters());
}

export function parseType(sql: string): TypeSpec {
  return parse('whole_type', sql, new Parameters());
}

function parse<Tree extends object>(start: Start, sql: string, parameters: Parameters): Tree {
  try {
    const tokens = tokenize(sql, parameters);
    const tree = evaluate(derive(start, tokens, sql), tokens) as Tree;
    // Each level takes a token, so a short statement needs no check.
    if (tokens.length > MAX_DEPTH) checkDepth(tree);
    return tree;
  } catch (error) {
    throw error instanceof SqlError ? locate(error, sql) : error;
  }
}
