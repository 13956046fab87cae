// Helpers for the grammar's tests: parsing with a check for ambiguity, and ways to compare and print syntax trees.

import { expect } from 'vitest';
import { parseStatement, type Expression, type Query, type Select, type Statement } from '../../grammar/index.js';
import { Parameters } from '../../grammar/lexer/parameters.js';
import { tokenize } from '../../grammar/lexer/tokenize.js';
import { runActions } from '../../grammar/parser/derivation.js';
import { derive, statistics } from '../../grammar/parser/earley.js';
import { SqlError } from '../../runtime/types/errors.js';

/** The trees of longer statements may be too deep to compare by recursion. */
const MAX_COMPARED_TOKENS = 500;

/** Parses a statement, and checks that no part of it could be parsed in two ways, and that both parsers agree. */
export function parseOnce<Kind extends Statement = Statement>(sql: string): Kind {
  const { statement } = parseStatement(sql);
  const tokens = tokenize(sql, new Parameters());
  const before = statistics.ambiguities;
  const derivation = derive('whole_statement', tokens, sql);
  expect(statistics.ambiguities - before, `ambiguities in ${sql.slice(0, 300)}`).toBe(0);
  if (tokens.length <= MAX_COMPARED_TOKENS)
    expect(statement, sql.slice(0, 300)).toEqual(runActions(derivation, tokens));
  return statement as Kind;
}

export const selectOf = (sql: string): Select => parseOnce<Query>(sql).body as Select;

/** Returns the `SqlError` that parsing throws, if any. Any other exception is thrown again. */
export function errorOf(sql: string): SqlError | undefined {
  try {
    parseStatement(sql);
    return undefined;
  } catch (error) {
    if (error instanceof SqlError) return error;
    throw error;
  }
}

export function withoutSpans(tree: unknown): unknown {
  const keep = (key: string, value: unknown): unknown => {
    if ((key === 'at' || key === 'end') && typeof value === 'number') return undefined;
    return typeof value === 'bigint' ? String(value) : value;
  };
  return JSON.parse(JSON.stringify(tree, keep));
}

/** Every node of a tree. */
export function* nodesOf(tree: unknown): Iterable<{ kind: string; at: number; end: number }> {
  if (typeof tree !== 'object' || tree === null) return;
  if ('kind' in tree && 'at' in tree) yield tree as { kind: string; at: number; end: number };
  for (const child of Object.values(tree)) yield* nodesOf(child);
}

/** Prints an expression with brackets around each node: `a + b * c` gives `[a + [b * c]]`. */
export function show(node: Expression): string {
  const list = (...parts: (string | Expression | undefined | false)[]): string =>
    `[${parts.flatMap((part) => (part ? [typeof part === 'string' ? part : show(part)] : [])).join(' ')}]`;
  switch (node.kind) {
    case 'Literal':
      return node.form === 'string' ? `'${node.text}'` : node.text;
    case 'ColumnName':
      return node.name.text;
    case 'Unary':
      return list(node.operator, node.operand);
    case 'Chain':
      return list(...node.operands.flatMap((operand, i) => [node.operators[i - 1], operand]));
    case 'Logical':
      return list(node.operator, ...node.operands);
    case 'Comparison':
      return list(node.left, node.operator, node.right);
    case 'Is':
      return list(node.operand, 'IS', node.negated && 'NOT', node.test);
    case 'Between':
      return list(node.operand, node.negated && 'NOT', 'BETWEEN', node.low, node.high);
    case 'Like':
      return list(node.operand, node.negated && 'NOT', node.ignoreCase ? 'ILIKE' : 'LIKE', node.pattern, node.escape);
    case 'InList':
      return list(node.operand, node.negated && 'NOT', 'IN', ...node.items);
    case 'Quantified':
      return list(node.operand, node.operator, node.quantifier);
    case 'Row':
      return list('ROW', ...node.items);
    case 'Cast':
      return list(node.operand, 'AS', node.type.kind === 'BuiltIn' ? node.type.type.name : node.type.name.name.key);
    case 'Interval':
      return list('INTERVAL', node.amount, node.unit);
    case 'Call':
      return list(node.name.name.key, node.distinct && 'DISTINCT', node.star && '*', ...node.args);
    default:
      return node.kind;
  }
}
