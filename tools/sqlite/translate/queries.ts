// Translates a view's query from SQLite's dialect, clause by clause. It resolves names as SQLite does, to know the kind of
// each column and because SQLite lets a WHERE or HAVING use an alias from the select list.
import { Untranslatable } from '../error.js';
import { findByName } from '../schema.js';
import { bowlerName, fold, keywordOf, TokenCursor, type Token } from '../tokens.js';
import type { Kind } from '../types.js';
import { commaList, ExpressionTranslator, isQuery, parseAll } from './expressions.js';
import { asCondition, typed, type Expression } from './values.js';

/** A table, a view or the result of a query. */
export interface Relation {
  readonly name: string;
  readonly columns: readonly { name: string; type?: { kind?: Kind }; collation?: string }[];
  /** The columns of a table's primary key, if none of them holds a NULL. */
  readonly primaryKey?: readonly string[];
}

interface Query {
  readonly sql: string;
  readonly columns: Relation['columns'];
}

/** The names that one SELECT brings into view. */
interface Scope {
  readonly tables: Relation[];
  readonly aliases: Map<string, Expression>;
}

const JOIN_WORDS = ['NATURAL', 'LEFT', 'RIGHT', 'FULL', 'OUTER', 'INNER', 'CROSS'];
const AFTER_FROM = ['WHERE', 'GROUP', 'HAVING', 'WINDOW', 'ORDER', 'LIMIT', 'UNION', 'INTERSECT', 'EXCEPT'];
const NOT_ALIASES = [...JOIN_WORDS, ...AFTER_FROM, 'FROM', 'JOIN', 'ON', 'USING', 'INDEXED', 'NOT'];

export class QueryTranslator extends ExpressionTranslator {
  /** From the innermost to the outermost. */
  private readonly scopes: Scope[] = [];

  /** A WITH table is put in front of the `relations` while it is in view. */
  constructor(private relations: readonly Relation[]) {
    super();
  }

  query(tokens: readonly Token[]): Query {
    const { relations } = this;
    const query = parseAll(tokens, (cursor) => {
      const prefix = cursor.accept('WITH') ? this.withClause(cursor) : '';
      const { sql, columns } = this.compound(cursor);
      return { sql: prefix + sql + this.limit(cursor), columns };
    });
    this.relations = relations;
    return query;
  }

  protected subquery(tokens: readonly Token[]): Expression {
    const { sql, columns } = this.query(tokens);
    return typed(columns[0]?.type?.kind, `(${sql})`);
  }

  protected column(name: string, qualifier: string | undefined): Expression | undefined {
    for (const { tables, aliases } of this.scopes) {
      for (const table of tables) {
        if (qualifier !== undefined && fold(table.name) !== fold(qualifier)) continue;
        const column = findByName(table.columns, name);
        if (!column) continue;
        const prefix = qualifier === undefined ? '' : `${bowlerName(table.name)}.`;
        return { sql: prefix + bowlerName(column.name), kind: column.type?.kind, collation: column.collation };
      }
      if (qualifier === undefined && aliases.has(fold(name))) return aliases.get(fold(name));
    }
    return undefined;
  }

  private withClause(cursor: TokenCursor): string {
    cursor.accept('RECURSIVE');
    let isRecursive = false;
    const tables = commaList(cursor, () => {
      const name = cursor.next().value;
      const names = cursor.acceptGroup()?.filter(({ kind }) => kind !== 'symbol');
      cursor.expect('AS');
      cursor.accept('MATERIALIZED', 'NOT MATERIALIZED');
      const body = cursor.next().children;

      // The first part of a UNION gives the columns, which the later parts may read. SQLite needs no RECURSIVE for that.
      const union = body.findIndex((token) => keywordOf(token) === 'UNION');
      const first = this.query(union < 0 ? body : body.slice(0, union));
      isRecursive ||= union >= 0 && body.slice(union).some(({ value }) => fold(value) === fold(name));
      const columns = first.columns.map((column, at) => ({ ...column, name: names?.[at]?.value ?? column.name }));
      this.relations = [{ name, columns }, ...this.relations];
      const list = names ? ` (${names.map(({ value }) => bowlerName(value)).join(', ')})` : '';
      return `${bowlerName(name)}${list} AS (${union < 0 ? first.sql : this.query(body).sql})`;
    });
    return `WITH ${isRecursive ? 'RECURSIVE ' : ''}${tables.join(', ')} `;
  }

  /** SQLite applies set operators from left to right, whereas in Bowler INTERSECT binds tighter. */
  private compound(cursor: TokenCursor): Query {
    this.scopes.unshift({ tables: [], aliases: new Map() });
    const first = this.select(cursor);
    let { sql } = first;
    for (;;) {
      const operator = cursor.accept('UNION ALL', 'UNION', 'INTERSECT', 'EXCEPT');
      if (!operator) break;
      this.scopes[0] = { tables: [], aliases: new Map() };
      sql = `${operator === 'INTERSECT' ? `(${sql})` : sql} ${operator} ${this.select(cursor).sql}`;
    }
    if (cursor.accept('ORDER BY')) sql += ` ${this.sortKeys(cursor, () => this.sortKey(cursor, first))}`;
    this.scopes.shift();
    return { sql, columns: first.columns };
  }

  /** In ORDER BY, a bare name means a column of the result before it means a table's. */
  private sortKey(cursor: TokenCursor, { columns }: Query): Expression {
    const isBare = !cursor.peek(1) || [',', 'ASC', 'DESC', 'NULLS', 'LIMIT'].includes(keywordOf(cursor.peek(1)));
    const column = isBare && cursor.peek()!.kind !== 'number' && findByName(columns, cursor.peek()!.value);
    if (!column) return this.expression(cursor);
    cursor.next();
    return { sql: bowlerName(column.name), kind: column.type?.kind, collation: column.collation };
  }

  private limit(cursor: TokenCursor): string {
    if (!cursor.accept('LIMIT')) return '';
    const first = this.expression(cursor);
    const separator = cursor.accept('OFFSET', ',');
    const second = separator ? this.expression(cursor) : undefined;
    const [count, offset] = separator === ',' ? [second!, first] : [first, second];
    return ` LIMIT ${Number(count.literal) < 0 ? 'ALL' : count.sql}${offset ? ` OFFSET ${offset.sql}` : ''}`;
  }

  private select(cursor: TokenCursor): Query {
    if (cursor.accept('VALUES')) return this.values(cursor);
    cursor.expect('SELECT');
    const quantifier = cursor.accept('DISTINCT', 'ALL') === 'DISTINCT' ? 'DISTINCT ' : '';

    // The select list is translated after FROM, which declares its names.
    const start = cursor.at;
    const isFrom = () => keywordOf(cursor.peek()) === 'FROM' && keywordOf(cursor.peek(-1)) !== 'DISTINCT';
    while (!cursor.isDone && !isFrom() && !AFTER_FROM.includes(keywordOf(cursor.peek()))) cursor.next();
    const listTokens = cursor.tokens.slice(start, cursor.at);
    const clauses = cursor.accept('FROM') ? [`FROM ${this.joins(cursor)}`] : [];
    const items = parseAll(listTokens, (list) => commaList(list, () => this.selectItem(list)));

    if (cursor.accept('WHERE')) clauses.push(`WHERE ${asCondition(this.expression(cursor))}`);
    if (cursor.accept('GROUP BY')) {
      const keys = commaList(cursor, () => this.expression(cursor).sql);
      clauses.push(`GROUP BY ${[...new Set([...keys, ...this.columnsDeterminedBy(keys)])].join(', ')}`);
    }
    if (cursor.accept('HAVING')) clauses.push(`HAVING ${asCondition(this.expression(cursor))}`);
    if (cursor.accept('WINDOW')) {
      const windows = commaList(cursor, () => {
        const name = bowlerName(cursor.next().value);
        cursor.expect('AS');
        return `${name} AS ${this.window(cursor.next())}`;
      });
      clauses.push(`WINDOW ${windows.join(', ')}`);
    }
    return {
      sql: [`SELECT ${quantifier}${items.map(({ sql }) => sql).join(', ')}`, ...clauses].join(' '),
      columns: items.flatMap(({ columns }) => columns),
    };
  }

  /**
   * SQLite lets a grouped query select any column, and Bowler only the keys. Grouping by a table's primary key is the same
   * as grouping by all of its columns, so those are added.
   */
  private columnsDeterminedBy(keys: readonly string[]): string[] {
    return this.scopes[0].tables.flatMap((table) => {
      const qualified = (name: string) => `${bowlerName(table.name)}.${bowlerName(name)}`;
      const primaryKey = table.primaryKey ?? [];
      const isGrouped = (name: string) => keys.includes(qualified(name)) || keys.includes(bowlerName(name));
      return primaryKey.length > 0 && primaryKey.every(isGrouped)
        ? table.columns.map(({ name }) => qualified(name))
        : [];
    });
  }

  private values(cursor: TokenCursor): Query {
    const rows = commaList(cursor, () => this.expressions(cursor.next().children));
    const columns = rows[0].map(({ kind }, at) => ({ name: `column${at + 1}`, type: { kind } }));
    const list = rows.map((row) => `(${row.map(({ sql }) => sql).join(', ')})`).join(', ');
    return { sql: `SELECT * FROM (VALUES ${list}) AS v (${columns.map(({ name }) => name).join(', ')})`, columns };
  }

  private selectItem(cursor: TokenCursor): Query {
    const { tables, aliases } = this.scopes[0];
    if (cursor.accept('*')) return { sql: '*', columns: tables.flatMap(({ columns }) => columns) };
    if (keywordOf(cursor.peek(1)) === '.' && keywordOf(cursor.peek(2)) === '*') {
      const table = findByName(tables, cursor.next().value) ?? cursor.fail();
      cursor.expect('. *');
      // Bowler's `t.*` would leave out the columns of a USING.
      const names = table.columns.map(({ name }) => `${bowlerName(table.name)}.${bowlerName(name)}`);
      return { sql: names.join(', '), columns: table.columns };
    }
    const value = this.expression(cursor);
    const lastName = cursor.peek(-1)!.value;
    const alias = this.alias(cursor);
    if (alias) aliases.set(fold(alias), value);
    const isColumn = fold(value.sql).endsWith(fold(bowlerName(lastName)));
    const column = {
      name: alias || (isColumn ? lastName : value.sql),
      type: { kind: value.kind },
      collation: value.collation,
    };
    return { sql: alias ? `${value.sql} AS ${bowlerName(alias)}` : value.sql, columns: [column] };
  }

  private alias(cursor: TokenCursor): string | undefined {
    const next = cursor.peek();
    const isAlias = next && ['word', 'name', 'string'].includes(next.kind) && !NOT_ALIASES.includes(keywordOf(next));
    return cursor.accept('AS') || isAlias ? cursor.next().value : undefined;
  }

  /** In SQLite a comma is a join like any other, and any join may have a condition or lack one. */
  private joins(cursor: TokenCursor): string {
    let sql = this.table(cursor);
    for (;;) {
      const words: string[] = [];
      while (JOIN_WORDS.includes(keywordOf(cursor.peek()))) words.push(keywordOf(cursor.next()));
      if (!cursor.accept('JOIN', ',')) return sql;
      const join = [...words.filter((word) => word !== 'CROSS'), 'JOIN', this.table(cursor)].join(' ');
      if (cursor.accept('ON')) {
        sql += ` ${join} ON ${asCondition(this.expression(cursor))}`;
      } else if (cursor.accept('USING')) {
        const names = cursor.next().children.filter(({ kind }) => kind !== 'symbol');
        sql += ` ${join} USING (${names.map(({ value }) => bowlerName(value)).join(', ')})`;
      } else {
        sql += words.includes('NATURAL') ? ` ${join}` : ` ${join} ON TRUE`;
      }
    }
  }

  private table(cursor: TokenCursor): string {
    const { tables } = this.scopes[0];
    const group = cursor.acceptGroup();
    if (group && !isQuery(group)) {
      const before = tables.length;
      const sql = parseAll(group, (inside) => this.joins(inside));
      return tables.length - before > 1 ? `(${sql})` : sql;
    }
    if (group) {
      const { sql, columns } = this.query(group);
      const name = this.alias(cursor) ?? `subquery${tables.length + 1}`;
      tables.push({ name, columns });
      return `(${sql}) AS ${bowlerName(name)}`;
    }
    cursor.accept('MAIN .');
    const { value: name } = cursor.next();
    const relation = findByName(this.relations, name);
    if (!relation) throw new Untranslatable(`it reads ${name}, which is not in Bowler`);
    const alias = this.alias(cursor);
    if (cursor.accept('INDEXED BY')) cursor.next();
    cursor.accept('NOT INDEXED');
    tables.push({ ...relation, name: alias ?? relation.name });
    return bowlerName(relation.name) + (alias ? ` AS ${bowlerName(alias)}` : '');
  }
}
