import {
  quoteName,
  SqlError,
  type Database,
  type QueryTree as Tree,
  type SchemaObject,
} from '../../../engine/index.js';
import type { Cell } from '../source.js';
import type { Names } from './names.js';
import { typeOf, type Type } from './types.js';

/** Says what PostgreSQL lacks, or would do otherwise. */
export class Untranslatable extends Error {}

export function refuse(what: string): never {
  throw new Untranslatable(`PostgreSQL has no equal of ${what}`);
}

/** A translated expression. Unless it is a single term, its SQL is in parentheses. */
export interface Value {
  readonly sql: string;
  /** Asks the engine, so it is left until needed. */
  readonly type: () => Type;
  /** Of a string literal. */
  readonly text?: string;
}

/** What a query's caller wants of one of its columns. */
export interface Output {
  readonly type?: Type;
  /** PostgreSQL must see that very type, and not just one that converts to it. */
  readonly isExact?: boolean;
  readonly isSorted?: boolean;
}

/** The translation of one text. Expressions and queries contain each other, so they meet here. */
export interface Translation {
  readonly db: Database;
  readonly text: string;
  readonly names: Names;
  /** The names of the functions that the program has registered, in upper case. */
  readonly registered: ReadonlySet<string>;
  /** Its columns belong to the table being defined, and take no qualifier. */
  readonly isInTable: boolean;
  /** Cleared by whatever PostgreSQL allows in no generated column. */
  isImmutable: boolean;
  find(kinds: readonly string[], name: Tree.QualifiedName): SchemaObject;
  expression(node: Tree.Expression, scope: Scope): Value;
  query(node: Tree.QueryBody, scope: Scope, outputs?: readonly Output[]): string;
}

/** Queries in Bowler's SQL, one of which compiles, whose only column is the given expression. */
type Probes = (expression: string) => string[];

/**
 * A place in the text. Most differences between the dialects depend on types, and rather than work those out a second
 * time, a scope has the engine compile the expression within the clauses that surround it.
 */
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

  typeOf(expression: string): Type {
    for (const probe of this.probes(expression)) {
      try {
        return typeOf(this.translation.db.prepare(probe).columns()[0].type);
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

  within(select: Tree.Select): Scope {
    const { text } = this.translation;
    const from = select.from.length > 0 ? ` FROM ${select.from.map((table) => this.textOf(table)).join(', ')}` : '';
    const last = select.items.at(-1)!;
    const end = (last.kind === 'Item' && last.alias?.end) || last.end;
    // The second form keeps the grouping and the windows.
    return this.nested((it) => [
      `SELECT ${it}${from}`,
      `SELECT "?" FROM (${text.slice(select.at, end)}, ${it} AS "?"${text.slice(end, select.end)}) AS "?"`,
    ]);
  }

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
