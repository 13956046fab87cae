import { keywords, isReserved, quoteName } from '../../grammar/index.js';
import {
  DEFAULT_SCHEMA,
  type Counter,
  type Named,
  type NamedDescriptor,
  type StoredSql,
} from '../../runtime/catalog/descriptors.js';
import { integerRange } from '../../runtime/types/ranges.js';
import { typeToSql, type SqlType } from '../../runtime/types/types.js';
import type { Reader } from './reader.js';

const WORD = /^[\p{L}_][\p{L}\p{M}\p{N}_$]*$/u;

/** The SQL that declares a name, so that it both matches and shows as it does now. */
export function identifier({ name, label }: Named): string {
  if (label.toUpperCase() !== name) return quoteName(name);
  // A column named after its expression, such as `a + 1`, keeps its label, which its name still finds.
  if (!WORD.test(label) || isReserved(label)) return quoteName(label);
  // Quotes change nothing about a name in upper case, and save it from being taken for a keyword.
  return label === name && keywords.includes(name) ? quoteName(name) : label;
}

/** For a user or role, of which only the name is kept. */
export const authorization = (name: string): string => (name === 'PUBLIC' ? name : identifier({ name, label: name }));

export const identifiers = (names: readonly Named[]): string => names.map(identifier).join(', ');

/** An object's name, as a connection in the default schema writes it. */
export function qualified(object: Named & { readonly schema: string }, reader: Reader): string {
  const { schema } = object;
  if (schema === '' || schema === DEFAULT_SCHEMA) return identifier(object);
  return `${identifier(reader.schemaNamed(schema) ?? { name: schema, label: schema })}.${identifier(object)}`;
}

export function spellType(type: SqlType, reader: Reader): string {
  if (!type.user) return typeToSql(type);
  const { schema, name } = reader.get<NamedDescriptor>(type.user.id);
  // Quoted, it can't be taken for a built-in type.
  return `${quoteName(schema)}.${quoteName(name)}`;
}

/** Stored text, to which more can be appended even if it ends in a comment. */
export const closed = ({ sql }: StoredSql): string => (/--.*$/.test(sql) ? `${sql}\n` : sql);

export function actionsToSql(actions: readonly StoredSql[]): string {
  if (actions.length === 1) return closed(actions[0]);
  return `BEGIN ATOMIC\n${actions.map((action) => `  ${closed(action)};\n`).join('')}END`;
}

/** The options in which a counter differs from a plain one of its type. */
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
