// Translates the SQL that a SQLite schema stores into Bowler's: defaults, checks, generated columns and views. Each function
// throws Untranslatable for SQL that has no equivalent.
import { Untranslatable } from '../error.js';
import type { PlannedColumn, PlannedTable } from '../plan.js';
import { findByName } from '../schema.js';
import { bowlerName, tokenize, type Token } from '../tokens.js';
import { holds, isDatetime, profileFor, type ColumnType } from '../types.js';
import { ExpressionTranslator } from './expressions.js';
import { QueryTranslator, type Relation } from './queries.js';
import { asCondition, asStored, stringLiteral, typed, type Expression } from './values.js';

export type { Relation };

/** Translates an expression over the columns of one row. */
class RowTranslator extends ExpressionTranslator {
  constructor(
    private readonly columns: readonly PlannedColumn[],
    /** A generated column in Bowler can't read another, so it repeats the other's expression. */
    private readonly inlinesGenerated = false,
  ) {
    super();
  }

  protected column(name: string): Expression | undefined {
    const column = findByName(this.columns, name);
    if (!column) return undefined;
    const { generated, type, collation } = column;
    if (generated && this.inlinesGenerated) {
      return typed(type.kind, `CAST(${asStored(this.whole([generated]), type.kind)} AS ${type.sql})`);
    }
    return { sql: bowlerName(column.name), kind: type.kind, collation };
  }

  protected subquery(): never {
    throw new Untranslatable('it has a subquery');
  }
}

export function translateDefault(sql: string, type: ColumnType): string {
  const tokens = tokenize(sql);
  // `DEFAULT pending` means the string.
  const isBareWord =
    tokens.length === 1 && /^(word|name)$/.test(tokens[0].kind) && !/^(TRUE|FALSE|NULL|CURRENT_\w+)$/i.test(sql);
  const value = isBareWord ? stringLiteral(tokens[0].value) : new RowTranslator([]).whole(tokens);
  // Bowler would round such a constant, or drop a part of it.
  if (value.literal !== undefined && (type.kind === 'decimal' || isDatetime(type.kind))) {
    const profile = profileFor(type);
    profile.observe(type.kind === 'decimal' ? Number(value.literal) : value.literal);
    if (!holds(type, profile)) throw new Untranslatable(`a ${type.sql} cannot hold it`);
  }
  return asStored(value, type.kind);
}

export function translateCheck(expression: Token, table: PlannedTable): string {
  return asCondition(new RowTranslator(table.columns).whole([expression]));
}

export function translateIndexKey(tokens: readonly Token[], table: PlannedTable): string {
  return new RowTranslator(table.columns).whole(tokens).sql;
}

export function translatePredicate(tokens: readonly Token[], table: PlannedTable): string {
  return asCondition(new RowTranslator(table.columns).whole(tokens));
}

export function translateGenerated({ generated, type }: PlannedColumn, table: PlannedTable): string {
  return asStored(new RowTranslator(table.columns, true).whole([generated!]), type.kind);
}

export function translateView(query: readonly Token[], relations: readonly Relation[]): string {
  return new QueryTranslator(relations).query(query).sql;
}
