import { quoteName, type ColumnName, type Name, type QualifiedName } from '../../grammar/index.js';
import type * as Tree from '../../grammar/index.js';
import type { SqlType } from '../../runtime/types/index.js';
import type { Named, Relation } from '../../runtime/catalog/descriptors.js';
import { fail, SqlState } from '../../runtime/types/errors.js';
import type { AggregateCall, Expression, Plan } from '../plan/nodes.js';
import { overlaps, referencesOf, type ColumnSet } from '../plan/properties.js';
import { extended } from '../plan/traverse.js';
import type { Context } from './context.js';
import { matching, spell, suggestion } from './names.js';

/** A table as a query knows it: by its alias, or by its own name and schema. */
export interface Range extends Named {
  readonly schema?: string;
  /** Its columns are known only with its name before them, as those of a trigger's row are. */
  readonly qualifiedOnly?: boolean;
}

/** A column that a name can refer to. */
export interface Field extends Named {
  readonly value: Expression;
  readonly range?: Range;
  /** Where it is stored, for privileges and dependencies. A view's column has its position as its slot. */
  readonly origin?: { readonly relation: Relation; readonly slot: number; readonly isImage?: boolean };
  /** USING has merged it with another, so only its qualified name finds it. */
  readonly merged?: boolean;
  /** How a stored text is to spell it, if not by its range and name. */
  readonly spelling?: string;
}

/** A plan, with the columns that names can refer to. Their values are columns of the plan. */
export interface Source {
  readonly plan: Plan;
  readonly fields: readonly Field[];
}

export interface Selected extends Named {
  readonly value: Expression;
  /** Its name is made up, as it is neither a column nor has an alias. */
  readonly anonymous?: boolean;
}

/** A bound query. Its outputs are still expressions, which whoever takes the rows evaluates. */
export interface Selection {
  readonly plan: Plan;
  readonly outputs: readonly Selected[];
}

export interface QueryOptions {
  /** The types that the outputs' untyped parameters take. */
  readonly hints?: readonly (SqlType | undefined)[];
  /** Set if they are compared, so that they mustn't be rounded to those types. */
  readonly fit?: 'exact';
  /** Only whether it has rows matters. */
  readonly existence?: boolean;
}

/** A table that WITH defines, or a trigger's table of changed rows. */
export interface NamedSource extends Named {
  readonly instantiate: (at: number) => Source;
}

/** Where the aggregates of one SELECT collect. */
export interface Grouping {
  readonly aggregates: AggregateCall[];
  /** The columns of those that a second call can share, by their signatures. */
  known?: Map<string, Expression>;
  /** The clause being bound, if it allows no aggregates. */
  forbiddenIn: string | undefined;
}

export class Scope {
  readonly context: Context;
  readonly fields: readonly Field[];
  readonly parent: Scope | undefined;
  tables: readonly NamedSource[] = [];
  grouping: Grouping | undefined;
  /** Binds a window function or GROUPING, while a clause that allows them is being bound. */
  extension: ((call: Tree.Call) => Expression) | undefined;
  /** The columns that a ROLLUP or CUBE here or further out totals over. */
  totalled: ColumnSet | undefined;
  /** Nodes that stand in the tree more than once, and are bound already. */
  readonly known = new Map<Tree.Expression, Expression>();

  constructor(context: Context, fields: readonly Field[], parent?: Scope) {
    this.context = context;
    this.fields = fields;
    this.parent = parent;
    this.totalled = parent?.totalled;
  }

  with(fields: readonly Field[]): Scope {
    return new Scope(this.context, fields, this);
  }

  /** `hint` is the type that an untyped parameter takes there. */
  bind(node: Tree.Expression, hint?: SqlType): Expression {
    const bound = this.known.get(node) ?? this.context.binding.binders.expression(node, this, hint);
    // It may be a key, and in the rows of totals even COALESCE(a, 0) is then NULL.
    const mayBeKey = this.totalled && !bound.nullable && overlaps(referencesOf(bound), this.totalled);
    return mayBeKey ? { ...bound, nullable: true } : bound;
  }

  query(node: Tree.QueryBody, options: QueryOptions = {}): Selection {
    return this.context.binding.binders.query(node, this, options);
  }

  /** This scope and those around it, from the inside out. */
  *chain(): Generator<Scope> {
    yield this;
    for (let scope = this.parent; scope; scope = scope.parent) yield scope;
  }

  findTable(name: Name): NamedSource | undefined {
    for (const { tables } of this.chain()) {
      const [table] = matching(tables, name.key, (item) => item.name);
      if (table) return table;
    }
    return undefined;
  }

  /** The fields of this scope alone that a table's name stands for. */
  fieldsOf(table: QualifiedName): Field[] {
    const schema = table.schema && (this.context.resolver.findSchema(table.schema) ?? table.schema.key);
    const inSchema = schema === undefined ? this.fields : this.fields.filter((field) => field.range?.schema === schema);
    return matching(inSchema, table.name.key, (field) => field.range?.name);
  }

  findField({ table, name }: Pick<ColumnName, 'table' | 'name'>): Field | undefined {
    for (const scope of this.chain()) {
      const candidates = table ? scope.fieldsOf(table) : scope.fields;
      const found = matching(candidates, name.key, (field) => (table || isUnqualified(field) ? field.name : undefined));
      // A table hides those of its name further out, whatever its columns.
      if (found.length === 1 || (table && found.length === 0 && candidates.length > 0)) return found[0];
      if (found.length > 1) {
        const places = found.map((field) => field.range?.label ?? 'the query').join(' and ');
        fail(SqlState.AMBIGUOUS_COLUMN, `Column ${name.text} is ambiguous: it is in ${places}`, (table ?? name).at);
      }
    }
    return undefined;
  }

  column(node: ColumnName): Expression {
    const field = this.findField(node) ?? this.missing(node);
    const { recording } = this.context;
    recording?.edit(node, this.hidesRangeOf(field) ? quoteName(field.name) : spellingOf(field));
    const value = this.read(field, node.at);
    return value.kind === 'Column' ? extended(value, { at: node.at }) : value;
  }

  /** A field's value, once the right to read it is checked. */
  read({ origin, value, label }: Field, at: number): Expression {
    if (!origin) return value;
    const { context } = this;
    context.require(origin.relation, 'SELECT', { slot: origin.slot, label }, at);
    context.recording?.use(origin.relation.id, origin.slot);
    if (origin.isImage) context.recording?.captures.add(origin.slot);
    return value;
  }

  /** Whether a table further in has the name of the field's own, so that only its bare name finds it. */
  private hidesRangeOf(field: Field): boolean {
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
        `There is no table ${spell(table)} here, to take column ${name.text} from${hint}`,
        at,
      );
    }
    const labels = known.map((field) => field.label);
    fail(
      SqlState.UNDEFINED_COLUMN,
      `There is no column ${table ? `${spell(table)}.` : ''}${name.text}${suggestion(name.text, labels)}`,
      at,
    );
  }
}

export const isUnqualified = (field: Field): boolean => !field.merged && !field.range?.qualifiedOnly;

/** The field's name in a form that no later column or table can capture. */
export function spellingOf({ spelling, range, name }: Field): string {
  if (spelling !== undefined) return spelling;
  return [range?.schema, range?.name, name].flatMap((part) => (part === undefined ? [] : quoteName(part))).join('.');
}
