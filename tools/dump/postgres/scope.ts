// The context in which stored SQL is translated to PostgreSQL, and the types that the translating files share.
//
// Most differences between the dialects depend on types. Instead of inferring those a second time, a Scope asks the
// engine: it prepares a probe query that selects the expression within the clauses around it. In `SELECT … FROM t`, the
// type of `a + 1` is that of the only column of `SELECT a + 1 FROM t`.
import {
  quoteName,
  SqlError,
  type Database,
  type QueryTree as Tree,
  type SchemaObject,
} from '../../../engine/index.js';
import type { Cell } from '../source.js';
import type { Names } from './names.js';
import { typeOfColumn, type DeclaredTypes, type Type } from './types.js';

/** Thrown for SQL that PostgreSQL lacks or would evaluate differently. The Translator turns it into a warning. */
export class Untranslatable extends Error {}

export function refuse(what: string): never {
  throw new Untranslatable(`PostgreSQL has no equivalent of ${what}`);
}

/** A translated expression. Unless it is a single term, its SQL is in parentheses. */
export interface Value {
  readonly sql: string;
  /** Returns the type in Bowler. That compiles a probe query, so it is done only on demand. */
  readonly type: () => Type;
  /** The string itself, if the expression is a string literal. */
  readonly text?: string;
}

/** What the caller requires of one result column of a query. */
export interface OutputRequirement {
  readonly type?: Type;
  /** The column must have exactly `type`, and not just a type that converts to it. */
  readonly isExact?: boolean;
  /** The column is a sort key, so text needs Bowler's collation. */
  readonly isSorted?: boolean;
}

/**
 * The state of translating one SQL text. Expressions and queries contain each other, so their translators call each
 * other through this interface, which avoids an import circle.
 */
export interface Translation {
  readonly db: Database;
  readonly text: string;
  readonly names: Names;
  /** The names of the functions that the program has registered, in upper case. */
  readonly registered: ReadonlySet<string>;
  readonly declaredTypes: DeclaredTypes;
  /** Set for a default, a check or a generated column, whose column names must not be qualified. */
  readonly isInTable: boolean;
  /** Starts true, and is cleared by any function that PostgreSQL doesn't allow in a generated column. */
  isImmutable: boolean;
  /** Set once a decimal has been divided, since a result must then be rounded to its declared scale. */
  hasQuotient?: boolean;
  find(kinds: readonly string[], name: Tree.QualifiedName): SchemaObject;
  expression(node: Tree.Expression, scope: Scope): Value;
  query(node: Tree.QueryBody, scope: Scope, outputs?: readonly OutputRequirement[]): string;
}

/** Builds probe queries whose only column is the given expression. The first one that compiles is used. */
type Probes = (expression: string) => string[];

/** A place in the SQL text, with the tables and WITH clauses that are visible there. */
export class Scope {
  readonly translation: Translation;
  /** The names that WITH has defined. */
  readonly commonTables: readonly string[];
  private readonly probes: Probes;

  constructor(translation: Translation, probes: Probes = (it) => [`SELECT ${it}`], commonTables: string[] = []) {
    this.translation = translation;
    this.probes = probes;
    this.commonTables = commonTables;
  }

  textOf({ at, end }: Tree.Span): string {
    return this.translation.text.slice(at, end);
  }

  translate(node: Tree.Expression): Value {
    return this.translation.expression(node, this);
  }

  /** Returns the type that an expression in Bowler's SQL has in this scope. */
  typeOf(expression: string): Type {
    for (const probe of this.probes(expression)) {
      try {
        const [column] = this.translation.db.prepare(probe).columns();
        return { ...typeOfColumn(column, this.translation.declaredTypes), ignoresBlanks: column.ignoresBlanks };
      } catch (error) {
        if (!(error instanceof SqlError)) throw error;
      }
    }
    throw new Untranslatable(`the type of ${expression} is not known`);
  }

  columnTypes(query: string, count: number): Type[] {
    const columns = Array.from({ length: count }, (_, at) => `c${at}`);
    return columns.map((column) => this.typeOf(`(SELECT ${column} FROM (${query}) AS "?" (${columns.join(', ')}))`));
  }

  evaluate(constant: string): Cell {
    return this.translation.db.prepare(`SELECT ${constant}`).pluck().get() as Cell;
  }

  /** Returns the scope inside a SELECT, where its tables are visible. */
  within(select: Tree.Select): Scope {
    const { text } = this.translation;
    const from = select.from.length > 0 ? ` FROM ${select.from.map((table) => this.textOf(table)).join(', ')}` : '';
    const last = select.items.at(-1)!;
    const end = (last.kind === 'Item' && last.alias?.end) || last.end;
    // The second probe adds the expression to the SELECT's own list, for one that needs its grouping or named windows.
    return this.nested((it) => [
      `SELECT ${it}${from}`,
      `SELECT "?" FROM (${text.slice(select.at, end)}, ${it} AS "?"${text.slice(end, select.end)}) AS "?"`,
    ]);
  }

  /** Returns the scope in which the tables of a WITH clause are visible. */
  with(tables: readonly Tree.CommonTable[], isRecursive: boolean): Scope {
    if (tables.length === 0) return this;
    const definitions = tables.map(({ name, columns, query }) => {
      const list = columns ? ` (${columns.map(({ key }) => quoteName(key)).join(', ')})` : '';
      return `${quoteName(name.key)}${list} AS (${this.textOf(query)})`;
    });
    const head = `WITH ${isRecursive ? 'RECURSIVE ' : ''}${definitions.join(', ')}`;
    return this.nested(
      (it) => [`${head} SELECT ${it}`],
      tables.map(({ name }) => name.key),
    );
  }

  private nested(inner: Probes, commonTables: string[] = []): Scope {
    const probes: Probes = (it) => inner(it).flatMap((query) => this.probes(`(${query})`));
    return new Scope(this.translation, probes, [...commonTables, ...this.commonTables]);
  }
}
