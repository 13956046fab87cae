// Parses the SQL that the catalog keeps for views, triggers, defaults and checks, and caches the trees.

import { parseExpression, parseStatement } from '../../grammar/index.js';
import type * as Tree from '../../grammar/index.js';
import type { StoredSql } from '../../runtime/catalog/descriptors.js';
import { SqlError } from '../../runtime/types/errors.js';

const trees = new WeakMap<StoredSql, unknown>();

function parsed<Node>(stored: StoredSql, parse: (sql: string) => Node): Node {
  if (!trees.has(stored)) trees.set(stored, parse(stored.sql));
  return trees.get(stored) as Node;
}

/** The syntax tree of a stored default, check or other expression. */
export const storedExpression = (stored: StoredSql): Tree.Expression => parsed(stored, parseExpression);
/** The syntax tree of a stored query or trigger action. */
export const storedStatement = (stored: StoredSql): Tree.Action =>
  parsed(stored, (sql) => parseStatement(sql).statement as Tree.Action);

/**
 * Runs `bind` on a stored text. An offset into that text would mean nothing to the user, so errors get `at` instead.
 */
export function inStoredText<Bound>(at: number | undefined, bind: () => Bound): Bound {
  try {
    return bind();
  } catch (error) {
    if (error instanceof SqlError) error.offset = at;
    throw error;
  }
}
