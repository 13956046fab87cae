// What the rest of Bowler asks about a SQL type: its family, its representation, its name in SQL, and the functions
// that convert its values. Every answer comes from the table in type-definitions.ts. A conversion is looked up once,
// when a statement is compiled, and generated code then calls it directly.

import { enumOf } from './enums.js';
import type { DecimalFormat, Exporter } from './exporters.js';
import type { Fit, Importer } from './importers.js';
import type { Representation, SqlType } from './sql-type.js';
import type { KeyFunction, TextFormatter, TypeFamily } from './type-behaviour.js';
import { TYPE_DEFINITIONS } from './type-definitions.js';

export * from './sql-type.js';

// prettier-ignore
const CLASSIC_FAMILIES = new Set<TypeFamily>([
  'boolean', 'integer', 'decimal', 'approximate', 'character', 'binary', 'datetime', 'user', 'untyped',
]);

const familyOf = (type: SqlType): TypeFamily => TYPE_DEFINITIONS[type.name].family;

export const isInteger = (type: SqlType): boolean => familyOf(type) === 'integer';
/** Whether the type is REAL or DOUBLE. */
export const isApproximate = (type: SqlType): boolean => familyOf(type) === 'approximate';
export const isDatetime = (type: SqlType): boolean => familyOf(type) === 'datetime';
export const isCharacter = (type: SqlType): boolean => familyOf(type) === 'character';
export const isBinary = (type: SqlType): boolean => familyOf(type) === 'binary';

export function isNumeric(type: SqlType): boolean {
  const family = familyOf(type);
  return family === 'integer' || family === 'decimal' || family === 'approximate';
}

/**
 * Whether a type is none of SQL's classic numbers, strings, datetimes and booleans, but one like UUID or JSONB. Its literals
 * are strings, and its operators are in runtime/functions/operators.ts.
 */
export function isExtended(type: SqlType): boolean {
  return !CLASSIC_FAMILIES.has(familyOf(type));
}

/** The catalog's id of the type from CREATE TYPE that a type is, or that its elements are. */
export const declaredTypeId = (type: SqlType): number | undefined => (enumOf(type) ?? type.user)?.id;

export const isOrdered = (type: SqlType): boolean => TYPE_DEFINITIONS[type.name].isOrdered?.(type) ?? true;

/** The function whose results compare as the type's values do, or `undefined` if those compare as they are. */
export const keyFunctionOf = (type: SqlType): KeyFunction | undefined => TYPE_DEFINITIONS[type.name].toKey?.(type);

/** Whether values are padded with blanks to the type's length, as those of CHAR(n) are. */
export const isPadded = (type: SqlType): boolean => TYPE_DEFINITIONS[type.name].padded;

/** Whether a character string may end in the padding of a CHAR, which doesn't count in comparisons. */
export const hasPadding = (type: SqlType): boolean => type.name === 'CHAR' || type.ignoresBlanks === true;

/** The type of a value that is computed from `sources`. A varying string takes on the padding of any of them. */
export function withPaddingOf(type: SqlType, sources: readonly SqlType[]): SqlType {
  return isCharacter(type) && type.name !== 'CITEXT' && !hasPadding(type) && sources.some(hasPadding)
    ? { ...type, ignoresBlanks: true }
    : type;
}

/** The kind of JavaScript value that represents the type inside the engine. */
export function representationOf(type: SqlType): Representation {
  return TYPE_DEFINITIONS[type.name].representation(type);
}

/** The type as it is written in SQL, such as `DECIMAL(5,2)`. */
export function typeToSql(type: SqlType): string {
  return TYPE_DEFINITIONS[type.name].sqlName(type);
}

/** The function that turns the type's values into text, or `undefined` if they cannot be cast to a string. */
export function formatterOf(type: SqlType): TextFormatter | undefined {
  return TYPE_DEFINITIONS[type.name].toText(type);
}

/** The most characters that a value takes as text, or 0 if there is no limit. */
export function maxTextLength(type: SqlType): number {
  return TYPE_DEFINITIONS[type.name].maxTextLength(type);
}

/** The function that checks a JavaScript value, such as a parameter, and converts it to the type. */
export function importerOf(type: SqlType, fit: Fit): Importer {
  return TYPE_DEFINITIONS[type.name].fromJavaScript(type, fit);
}

/** The function that converts the type's values to what the API returns, or `undefined` if they need no conversion. */
export function exporterOf(type: SqlType, decimals: DecimalFormat): Exporter | undefined {
  return TYPE_DEFINITIONS[type.name].toJavaScript(type, decimals) as Exporter | undefined;
}
