// The entry to translating stored SQL (views, defaults, checks and generated columns) to PostgreSQL. It has the engine
// parse the text, and hands the query tree to queries.ts or expressions.ts.
import { SqlError, type QueryTree as Tree, type SchemaObject, type SchemaReference } from '../../../engine/index.js';
import { fullName, describeObject, type DumpSource } from '../source.js';
import { cast, stored } from './conversions.js';
import { expression } from './expressions.js';
import type { Names } from './names.js';
import { query } from './queries.js';
import { refuse, Scope, Untranslatable, type Translation } from './scope.js';
import { typeOfColumn, type DeclaredTypes, type Type } from './types.js';

/**
 * Each method returns the translated SQL. If the result could differ in PostgreSQL, it warns and returns `undefined`.
 */
export class Translator {
  /** The ids of the objects that were left out. Whatever depends on one is left out too. */
  readonly missing = new Set<number>();
  readonly declaredTypes: DeclaredTypes;
  private readonly source: DumpSource;
  private readonly names: Names;
  private readonly registered: ReadonlySet<string>;

  constructor(source: DumpSource, names: Names) {
    this.source = source;
    this.names = names;
    const { objects, registered } = source.db.schema();
    this.registered = new Set(registered.map(({ name }) => name.toUpperCase()));
    const types = objects.filter((object) => object.kind === 'type');
    const enums = types.filter(({ values }) => values);
    this.declaredTypes = {
      userTypes: new Set(types.filter(({ values }) => !values).map(({ label }) => label)),
      enums: new Map(enums.map((type) => [type.id, { sql: fullName(type), postgres: names.qualified(type) }])),
    };
  }

  /** Translates a view's query. `warningPrefix` says what is lost on failure, such as "Left out view v". */
  query(text: string, warningPrefix: string): string | undefined {
    return this.attempt(text, false, warningPrefix, (tree, scope) => {
      const sql = query(tree, scope);
      if (!scope.translation.hasQuotient) return sql;
      const types = this.source.db
        .prepare(text)
        .columns()
        .map((column) => typeOfColumn(column, this.declaredTypes));
      const names = types.map((_, at) => `c${at + 1}`);
      const rounded = types.map((type, at) => (type.family === 'decimal' ? cast(names[at], type) : names[at]));
      return `SELECT ${rounded.join(', ')} FROM (${sql}) AS unrounded (${names.join(', ')})`;
    });
  }

  /** Translates a default or, given its `table`, an expression of a check, generated column or index. */
  expression(
    text: string,
    {
      table,
      type,
      isGenerated,
      isIndexed,
    }: { table?: SchemaReference; type?: Type; isGenerated?: boolean; isIndexed?: boolean },
    warningPrefix: string,
  ): string | undefined {
    return this.attempt(
      `SELECT ${text}${table ? ` FROM ${fullName(table)}` : ''}`,
      true,
      warningPrefix,
      (tree, outer) => {
        const select = tree.body as Tree.Select;
        const scope = outer.within(select);
        const value = scope.translate((select.items[0] as { expression: Tree.Expression }).expression);
        const sql = type ? stored(value, type, scope) : value.sql;
        if (isGenerated && !scope.translation.isImmutable) refuse('this expression in a generated column');
        if (isIndexed && !scope.translation.isImmutable) refuse('this expression in an index');
        return sql;
      },
    );
  }

  private find(kinds: readonly string[], { schema, name }: Tree.QualifiedName): SchemaObject {
    const found = this.source.objects.find(
      (object) => object.name === name.key && object.schema === schema?.key && kinds.includes(object.kind),
    );
    if (found && this.missing.has(found.id))
      throw new Untranslatable(`it needs ${describeObject(found)}, which is left out`);
    return found ?? refuse(`${schema ? `${schema.text}.` : ''}${name.text}`);
  }

  private attempt(
    text: string,
    isInTable: boolean,
    warningPrefix: string,
    write: (tree: Tree.Query, scope: Scope) => string,
  ): string | undefined {
    const { source, names, registered, declaredTypes } = this;
    const { db } = source;
    const find: Translation['find'] = (kinds, name) => this.find(kinds, name);
    try {
      const translation = {
        db,
        text,
        names,
        registered,
        declaredTypes,
        isInTable,
        isImmutable: true,
        find,
        expression,
        query,
      };
      return write(db.explain(text).tree as Tree.Query, new Scope(translation));
    } catch (error) {
      if (!(error instanceof Untranslatable || error instanceof SqlError)) throw error;
      source.warn(`${warningPrefix}: ${error.message}`);
      return undefined;
    }
  }
}
