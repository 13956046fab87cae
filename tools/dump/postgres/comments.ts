// Writes PostgreSQL's COMMENT ON for the objects that the dump has created. index.ts calls it last.
import type { SchemaObject } from '../../../engine/index.js';
import { describeObject, quoteText } from '../source.js';
import type { Names } from './names.js';
import type { PostgresTarget } from './tables.js';

/** How COMMENT ON names an object, or `undefined` for a kind that the dump leaves out. */
function targetOf(object: SchemaObject, names: Names): string | undefined {
  switch (object.kind) {
    case 'schema':
      return `SCHEMA ${names.schema(object.name)}`;
    case 'constraint':
      return `CONSTRAINT ${names.unqualified(object)} ON ${names.qualified(object.table)}`;
    case 'synonym':
      return `VIEW ${names.qualified(object)}`;
    case 'table':
    case 'view':
    case 'index':
    case 'sequence':
      return `${object.kind.toUpperCase()} ${names.qualified(object)}`;
    default:
      return undefined;
  }
}

export function* createComments({ objects, names, translator, warn }: PostgresTarget): Generator<string> {
  for (const object of objects) {
    const target = translator.missing.has(object.id) ? undefined : targetOf(object, names);
    if (!target) continue;
    const comments = [{ target, text: object.comment }];
    for (const { name, comment } of object.kind === 'table' || object.kind === 'view' ? object.columns : [])
      comments.push({ target: `COLUMN ${names.qualified(object)}.${names.column(name)}`, text: comment });
    for (const { target: on, text } of comments) {
      if (text === undefined) continue;
      // `psql` drops the rest of a line after a NUL, closing quote included.
      if (/[\0\p{Surrogate}]/u.test(text))
        warn(
          `Left out a comment of ${describeObject(object)}: PostgreSQL stores neither NUL nor half a surrogate pair`,
        );
      else yield `COMMENT ON ${on} IS ${quoteText(text)};`;
    }
  }
}
