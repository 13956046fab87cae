// Name resolution for columns. A Scope holds the columns that one level of a query can name, and links to the enclosing
// scope, in which a correlated subquery finds outer columns. Reading a column also checks the privilege on it. Nearly
// every function of the binder takes a Scope, and binds its parts through `bind` and `query`.

import { quoteName, type ColumnName, type Name, type QualifiedName } from '../../grammar/index.js';
import type * as Tree from '../../grammar/index.js';
import type { SqlType } from '../../runtime/types/index.js';
import { fail, SqlState } from '../../runtime/types/errors.js';
import type { Expression } from '../plan/nodes.js';
import { overlaps, referencesOf, type ColumnSet } from '../plan/properties.js';
import { extended } from '../plan/traverse.js';
import type { Context } from './context.js';
import type { Field, BoundQuery, QueryOptions, NamedTable, Grouping } from './fields.js';
import { matching, asWritten, suggestion } from './names.js';
import { isVisibleTo } from './privileges.js';
import { sqliteNameAdvice } from './sqlite-names.js';

/**
 * The binder's two entry points. Expressions and queries contain each other, so the modules that bind them reach these
 * through their scope rather than importing each other.
 */
export interface Binders {
  readonly expression: (node: Tree.Expression, scope: Scope, hint?: SqlType) => Expression;
  readonly query: (node: Tree.QueryBody, scope: Scope, options: QueryOptions) => BoundQuery;
}

/** The names that are visible at one level of a query. */
export class Scope {
  readonly context: Context;
  readonly fields: readonly Field[];
  readonly parent: Scope | undefined;
  /** The WITH tables and transition tables that this level defines. */
  tables: readonly NamedTable[] = [];
  /** Set if this level is a SELECT, which aggregates can belong to. */
  grouping: Grouping | undefined;
  /** Binds a window function or GROUPING. It is set only while a clause that allows one is being bound. */
  bindWindowOrGrouping: ((call: Tree.Call) => Expression) | undefined;
  /** Binds a set-returning function. It is set only while a clause that allows one is being bound. */
  bindSetFunction: ((call: Tree.Call) => Expression) | undefined;
  /** The input columns of each query with ROLLUP or CUBE, at this level or further out. */
  rollupColumns: ColumnSet | undefined;
  /** Nodes that are bound already. The operand of `CASE a WHEN > 1` is in the tree more than once. */
  readonly known = new Map<Tree.Expression, Expression>();
  private readonly binders: Binders;

  constructor(binders: Binders, context: Context, fields: readonly Field[], parent?: Scope) {
    this.binders = binders;
    this.context = context;
    this.fields = fields;
    this.parent = parent;
    this.rollupColumns = parent?.rollupColumns;
  }

  /** Returns a scope nested in this one. */
  with(fields: readonly Field[]): Scope {
    return new Scope(this.binders, this.context, fields, this);
  }

  /** Returns a scope at the same level as this one, with other fields. */
  sibling(fields: readonly Field[]): Scope {
    return new Scope(this.binders, this.context, fields, this.parent);
  }

  /** Returns a scope that sees `fields` and nothing of this one. Stored SQL is bound in one, with its own context. */
  isolated(fields: readonly Field[], context = this.context): Scope {
    return new Scope(this.binders, context, fields);
  }

  /** Binds an expression. `hint` is the type that the surroundings expect, for untyped parameters. */
  bind(node: Tree.Expression, hint?: SqlType): Expression {
    const bound = this.known.get(node) ?? this.binders.expression(node, this, hint);
    // Under ROLLUP or CUBE any expression may be a group key, and a key is NULL in the rows that total over it, even
    // one like COALESCE(a, 0).
    const mayBeKey = this.rollupColumns && !bound.nullable && overlaps(referencesOf(bound), this.rollupColumns);
    return mayBeKey ? { ...bound, nullable: true } : bound;
  }

  /** Binds a query, which may refer to this scope's columns. */
  query(node: Tree.QueryBody, options: QueryOptions = {}): BoundQuery {
    return this.binders.query(node, this, options);
  }

  /** This scope and those around it, from the inside out. */
  *chain(): Generator<Scope> {
    yield this;
    for (let scope = this.parent; scope; scope = scope.parent) yield scope;
  }

  /** Finds the innermost WITH table or transition table of a name. */
  findTable(name: Name): NamedTable | undefined {
    for (const { tables } of this.chain()) {
      const [table] = matching(tables, name.key, (item) => item.name);
      if (table) return table;
    }
    return undefined;
  }

  /** The fields of the table with a given name or alias, at this level only. */
  fieldsOf(table: QualifiedName): Field[] {
    const schema = table.schema && (this.context.resolver.findSchema(table.schema) ?? table.schema.key);
    const inSchema = schema === undefined ? this.fields : this.fields.filter((field) => field.range?.schema === schema);
    return matching(inSchema, table.name.key, (field) => field.range?.name);
  }

  /** Finds the innermost field that a column name means. Throws if the name is ambiguous. */
  findField({ table, name }: Pick<ColumnName, 'table' | 'name'>): Field | undefined {
    for (const scope of this.chain()) {
      const candidates = table ? scope.fieldsOf(table) : scope.fields;
      const found = matching(candidates, name.key, (field) => (table || isUnqualified(field) ? field.name : undefined));
      // A qualified name stops at the innermost table of that name, even if only an outer one has the column.
      if (found.length === 1 || (table && found.length === 0 && candidates.length > 0)) return found[0];
      if (found.length > 1) {
        const places = found.map((field) => field.range?.label ?? 'the query').join(' and ');
        fail(SqlState.AMBIGUOUS_COLUMN, `Column ${name.text} is ambiguous: it is in ${places}`, (table ?? name).at);
      }
    }
    return table ? undefined : this.findFunctionResult(name);
  }

  /** Finds the column that `e` means in `SELECT e FROM JSONB_ARRAY_ELEMENTS(doc) AS e`, although it is called `value`. */
  private findFunctionResult(alias: Name): Field | undefined {
    for (const { fields } of this.chain()) {
      const [field] = matching(fields, alias.key, ({ standsForRow, range }) =>
        standsForRow ? range?.name : undefined,
      );
      if (!field) continue;
      const { name, label } = field.range!;
      return { ...field, name, label, spelling: quoteName(name) };
    }
    return undefined;
  }

  /** Binds a column name, or throws. A stored definition gets the name in its qualified form. */
  column(node: ColumnName): Expression {
    const field = this.findField(node) ?? this.missing(node);
    const { recording } = this.context;
    recording?.edit(node, this.isRangeShadowed(field) ? quoteName(field.name) : spellingOf(field));
    const value = this.read(field, node.at);
    return value.kind === 'Column' ? extended(value, { at: node.at }) : value;
  }

  /** Returns a field's value, after checking the SELECT privilege and recording the dependency. */
  read({ origin, value, label }: Field, at: number): Expression {
    if (!origin) return value;
    const { context } = this;
    context.require(origin.relation, 'SELECT', { slot: origin.slot, label }, at);
    context.recording?.use(origin.relation.id, origin.slot);
    if (origin.isImage) context.recording?.captures.add(origin.slot);
    return value;
  }

  /** Whether an inner table has the same name as the field's table, so that qualifying the field would miss it. */
  private isRangeShadowed(field: Field): boolean {
    const { range } = field;
    if (!range || range.schema !== undefined) return false;
    for (const { fields } of this.chain()) {
      if (fields.includes(field)) break;
      if (fields.some((other) => other.range?.name === range.name)) return true;
    }
    return false;
  }

  private missing({ table, name, at }: ColumnName): never {
    const scopes = [...this.chain()];
    const known = scopes.flatMap((scope) => (table ? scope.fieldsOf(table) : scope.fields));
    if (table && known.length === 0) {
      const ranges = scopes.flatMap((scope) => scope.fields.flatMap((field) => field.range?.label ?? []));
      const hint = suggestion(table.name.text, ranges);
      fail(
        SqlState.UNDEFINED_COLUMN,
        `There is no table ${asWritten(table)} here, to take column ${name.text} from${hint}`,
        at,
      );
    }
    const { binding, actor } = this.context;
    const labels = known
      .filter(({ origin }) => !origin || isVisibleTo(binding.recorder, actor, origin.relation, origin.slot))
      .map((field) => field.label);
    const isInQuotes = !table && this.context.text[at] === '"';
    const hint =
      sqliteNameAdvice('column', name.text) ??
      (suggestion(name.text, labels) ||
        (isInQuotes ? '. Double quotes make a name: put a string in single quotes' : ''));
    fail(SqlState.UNDEFINED_COLUMN, `There is no column ${table ? `${asWritten(table)}.` : ''}${name.text}${hint}`, at);
  }
}

/** Whether a name without a table before it can refer to a field. */
export const isUnqualified = (field: Field): boolean => !field.merged && !field.range?.qualifiedOnly;

/** The field's name for stored SQL: fully qualified, so that a column or table created later cannot capture it. */
export function spellingOf({ spelling, range, name }: Field): string {
  if (spelling !== undefined) return spelling;
  return [range?.schema, range?.name, name].flatMap((part) => (part === undefined ? [] : quoteName(part))).join('.');
}

/**
 * The select items that replace a star in stored SQL. A subquery whose columns are all taken is written `alias.*`, as
 * their names may be made up or repeated.
 */
export function starReplacement(fields: readonly Field[], scope: Scope): string[] {
  const named = new Set(scope.fields.flatMap(({ range, origin, merged }) => (origin || merged ? range : [])));
  return fields.flatMap((field, position) => {
    const { range, origin, spelling } = field;
    if (!range || origin || spelling || named.has(range)) return spellingOf(field);
    return fields[position - 1]?.range === range ? [] : `${quoteName(range.name)}.*`;
  });
}
