// Writes names, types and clauses as SQL text, for the CREATE statements of `db.schema()` and for the system views.
// Names are quoted only where they must be to read back the same.

import { keywords, isReserved, quoteName } from '../../grammar/index.js';
import { DEFAULT_SCHEMA, type Counter, type Named, type StoredSql } from '../../runtime/catalog/descriptors.js';
import { integerRange } from '../../runtime/types/ranges.js';
import { declaredTypeId, typeToSql, type SqlType } from '../../runtime/types/types.js';
import type { CatalogReader } from './reader.js';

/** The pattern is inside a function because building its Unicode classes would slow every start-up. */
const isWord = (text: string): boolean => /^[\p{L}_][\p{L}\p{M}\p{N}_$]*$/u.test(text);

/**
 * Returns the SQL for a name. Declaring an object with it gives the same `name` (for look-up) and `label` (for
 * display).
 */
export function identifier({ name, label }: Named): string {
  if (label.toUpperCase() !== name) return quoteName(name);
  // A reserved word needs quotes, as does a column named after its expression, such as `a + 1`.
  if (!isWord(label) || isReserved(label)) return quoteName(label);
  // Quoting an upper-case name doesn't change it, and keeps it from being read as a keyword.
  return label === name && keywords.includes(name) ? quoteName(name) : label;
}

/** Returns the SQL for the name of a user or a role. */
export const authorization = (name: string): string => (name === 'PUBLIC' ? name : identifier({ name, label: name }));

export const identifiers = (names: readonly Named[]): string => names.map(identifier).join(', ');

/** An object's name, as a connection in the default schema writes it. */
export function qualified(object: Named & { readonly schema: string }, reader: CatalogReader): string {
  const { schema } = object;
  if (schema === '' || schema === DEFAULT_SCHEMA) return identifier(object);
  return `${identifier(reader.schemaNamed(schema) ?? { name: schema, label: schema })}.${identifier(object)}`;
}

export function spellType(type: SqlType, reader: CatalogReader): string {
  const id = declaredTypeId(type);
  // A temporary table keeps a type that another connection has dropped.
  const declared = id === undefined ? undefined : reader.find(id);
  if (declared?.kind !== 'type') return typeToSql(type);
  const { schema, name } = declared;
  // Quoted, it can't be taken for a built-in type.
  return `${quoteName(schema)}.${quoteName(name)}${type.element ? '[]' : ''}`;
}

/** Returns stored SQL that is safe to append to: if it ends in a `--` comment, a line break is added. */
export const appendableSql = ({ sql }: StoredSql): string => (/--.*$/.test(sql) ? `${sql}\n` : sql);

/** Returns a trigger's body: its one action, or a BEGIN ATOMIC block. */
export function actionsToSql(actions: readonly StoredSql[]): string {
  if (actions.length === 1) return appendableSql(actions[0]);
  return `BEGIN ATOMIC\n${actions.map((action) => `  ${appendableSql(action)};\n`).join('')}END`;
}

/** Returns a counter's START WITH clause, and each other option that differs from the default for its type. */
export function counterOptions({ start, increment, min, max, cycle }: Counter, type: SqlType): string[] {
  const [least, most] = integerRange(type);
  return [
    `START WITH ${start}`,
    increment !== '1' && `INCREMENT BY ${increment}`,
    BigInt(min) !== least && `MINVALUE ${min}`,
    BigInt(max) !== most && `MAXVALUE ${max}`,
    cycle && 'CYCLE',
  ].filter((option) => option !== false);
}

/** Joins the clauses that are present. */
export const clauses = (...parts: (string | false | undefined)[]): string => parts.filter(Boolean).join(' ');
