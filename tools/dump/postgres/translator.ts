import { SqlError, type QueryTree as Tree, type SchemaObject, type SchemaReference } from '../../../engine/index.js';
import { fullName, mention, type Source } from '../source.js';
import { coerced } from './conversions.js';
import { expression } from './expressions.js';
import type { Names } from './names.js';
import { query } from './queries.js';
import { refuse, Scope, Untranslatable, type Translation } from './scope.js';
import type { Type } from './types.js';

/** Turns stored SQL into PostgreSQL's. Where the result could differ it warns, and gives nothing. */
export class Translator {
  /** The views and synonyms that the dump lacks. */
  readonly missing = new Set<number>();
  private readonly source: Source;
  private readonly names: Names;
  private readonly registered: ReadonlySet<string>;

  constructor(source: Source, names: Names) {
    this.source = source;
    this.names = names;
    this.registered = new Set(source.db.schema().registered.map(({ name }) => name.toUpperCase()));
  }

  /** `loss` starts the warning. */
  query(text: string, loss: string): string | undefined {
    return this.attempt(text, false, loss, query);
  }

  /** A default, or with a `table` a check's condition or a generated column's value. */
  expression(
    text: string,
    { table, type, isGenerated }: { table?: SchemaReference; type?: Type; isGenerated?: boolean },
    loss: string,
  ): string | undefined {
    return this.attempt(`SELECT ${text}${table ? ` FROM ${fullName(table)}` : ''}`, true, loss, (tree, outer) => {
      const select = tree.body as Tree.Select;
      const scope = outer.within(select);
      const value = scope.translate((select.items[0] as { expression: Tree.Expression }).expression);
      const sql = type && !(type.isPadded && value.text !== undefined) ? coerced(value, type, scope) : value.sql;
      if (isGenerated && !scope.translation.isImmutable) refuse('this expression in a generated column');
      return sql;
    });
  }

  private find(kinds: readonly string[], { schema, name }: Tree.QualifiedName): SchemaObject {
    const found = this.source.objects.find(
      (object) => object.name === name.key && object.schema === schema?.key && kinds.includes(object.kind),
    );
    if (found && this.missing.has(found.id)) throw new Untranslatable(`it needs ${mention(found)}, which is left out`);
    return found ?? refuse(`${schema ? `${schema.text}.` : ''}${name.text}`);
  }

  private attempt(
    text: string,
    isInTable: boolean,
    loss: string,
    write: (tree: Tree.Query, scope: Scope) => string,
  ): string | undefined {
    const { source, names, registered } = this;
    const { db } = source;
    const find: Translation['find'] = (kinds, name) => this.find(kinds, name);
    try {
      const translation = { db, text, names, registered, isInTable, isImmutable: true, find, expression, query };
      return write(db.explain(text).tree as Tree.Query, new Scope(translation));
    } catch (error) {
      if (!(error instanceof Untranslatable || error instanceof SqlError)) throw error;
      source.warn(`${loss}: ${error.message}`);
      return undefined;
    }
  }
}
