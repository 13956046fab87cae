// The entry for arrays in the table of types. Each of its conversions applies that of the element type to every element.
// array-values.ts has the representation, and array-casts.ts the casts between arrays.

import { joinArrayText, refuseDimensions, splitArrayText } from './array-text.js';
import { arrayOf, decodeArray, encodeArray, mapArray } from './array-values.js';
import { SqlError, SqlState, fail } from './errors.js';
import { nullOrRefuse, refuse, TRIAL, type Fit, type Importer } from './importers.js';
import { sqlType, type SqlType, type Value } from './sql-type.js';
import { bytesToHex, quote, unpackBytes } from './text.js';
import type { TextFormatter, TypeDefinition } from './type-behaviour.js';

/** Looks a type up in the table of types, which this file cannot import because it is part of it. */
type Lookup = (type: SqlType) => TypeDefinition;

const WHOLE_NUMBER = /^\s*[+-]?\d+\s*$/;
const HEX_BYTES = /^\\x[\da-f]*$/i;

function parseBytes(text: string): Uint8Array {
  if (!text.startsWith('\\x')) return new TextEncoder().encode(text);
  if (!HEX_BYTES.test(text) || text.length % 2 !== 0)
    fail(SqlState.INVALID_TEXT_FOR_CAST, `${quote(text)} is not a valid binary string.`);
  return unpackBytes(text.slice(2).replace(/../g, (pair) => String.fromCharCode(parseInt(pair, 16))));
}

function parseTruth(text: string): boolean {
  const word = text.trim().toLowerCase();
  if (['t', 'true', 'y', 'yes', 'on', '1'].includes(word)) return true;
  if (['f', 'false', 'n', 'no', 'off', '0'].includes(word)) return false;
  return fail(SqlState.INVALID_TEXT_FOR_CAST, `${quote(text)} is not a valid BOOLEAN.`);
}

function elementParser(element: SqlType, definition: TypeDefinition, fit: Fit): (text: string) => Value {
  const { family } = definition;
  if (family === 'boolean') return parseTruth;
  if (family === 'character' || family === 'decimal' || family === 'binary') {
    const importer = definition.fromJavaScript(element, fit);
    return (text) => importer(family === 'binary' ? parseBytes(text) : text, 'an array element');
  }
  const parse = definition.fromText(element)?.implementation ?? String;
  if (family !== 'integer') return parse;
  // A cast to an integer would cut a fraction off, and `id = ANY ('{1.5}')` would then find row 1.
  return (text) =>
    WHOLE_NUMBER.test(text)
      ? parse(text)
      : fail(SqlState.INVALID_TEXT_FOR_CAST, `${quote(text)} is not a valid ${element.name}.`);
}

/** The function that spells an element in an array's text. */
export function elementFormatter(element: SqlType, definition: TypeDefinition): TextFormatter {
  if (definition.family === 'boolean') return (value: boolean) => (value ? 't' : 'f');
  if (definition.family === 'binary') return (value: string) => `\\x${bytesToHex(value)}`;
  return definition.toText(element) ?? String;
}

/** Converts the elements of a JavaScript array. An error names the position of the element at fault. */
export function importElements<Result>(
  values: readonly unknown[],
  what: string,
  convert: (value: unknown, what: string) => Result,
): Result[] {
  const results: Result[] = [];
  try {
    for (const value of values) results.push(convert(value, TRIAL));
    return results;
  } catch (error) {
    if (what === TRIAL || !(error instanceof SqlError)) throw error;
    const place = `element ${results.length + 1} of ${what}`;
    const value = values[results.length];
    if (Array.isArray(value)) refuseDimensions(`${place} is an array`);
    convert(value, place);
    throw error;
  }
}

export function arrayDefinition(definitionOf: Lookup): TypeDefinition {
  const sqlName = ({ element }: SqlType): string => `${definitionOf(element!).sqlName(element!)}[]`;

  function parserOf(element: SqlType, fit: Fit): (text: string) => string {
    const parse = elementParser(element, definitionOf(element), fit);
    return function parseArray(text) {
      const values = splitArrayText(text).map((item) => (item === null ? null : parse(item)));
      return encodeArray(values, element);
    };
  }

  function toText({ element }: SqlType): TextFormatter {
    const format = elementFormatter(element!, definitionOf(element!));
    return (array: string) => joinArrayText(decodeArray(array).map((value) => (value === null ? null : format(value))));
  }

  function fromJavaScript(type: SqlType, fit: Fit): Importer {
    const element = type.element!;
    const definition = definitionOf(element);
    // An array can't hold the value between two decimals that the fit `compare` may give.
    const elementFit = fit === 'compare' && definition.family === 'decimal' ? 'exact' : fit;
    const importer = definition.fromJavaScript(element, elementFit);
    const parse = parserOf(element, elementFit);
    return function importArray(value, what) {
      if (Array.isArray(value)) return encodeArray(importElements(value, what, importer), element);
      if (typeof value !== 'string') return nullOrRefuse(value, what, sqlName(type));
      try {
        return parse(value);
      } catch (error) {
        if (!(error instanceof SqlError)) throw error;
        const reason = `is not a valid ${sqlName(type)}. ${error.message.replace(/\.$/, '')}`;
        return refuse(error.sqlState as SqlState, value, what, reason);
      }
    };
  }

  return {
    family: 'array',
    precedence: 0,
    padded: false,
    representation: () => 'string',
    sqlName,
    fromText({ element }) {
      const volatile = definitionOf(element!).fromText(element!)?.volatile;
      return { name: 'parseArray', fails: 'domain', volatile, implementation: parserOf(element!, 'round') };
    },
    toText,
    maxTextLength: () => 0,
    // An enum's name may need a schema or quotes, so its arrays are plain strings, as its values are.
    toLiteral: (value: string, type) =>
      `'${toText(type)(value).replaceAll("'", "''")}'${type.element!.enum ? '' : `::${sqlName(type)}`}`,
    fromJavaScript,
    toJavaScript({ element }, decimals) {
      const exporter = definitionOf(element!).toJavaScript(element!, decimals);
      if (!exporter) return decodeArray;
      return function exportArray(array: string) {
        return decodeArray(array).map((value) => (value === null ? null : exporter(value as never)));
      };
    },
    isOrdered: ({ element }) => definitionOf(element!).isOrdered?.(element!) ?? true,
    toKey({ element }) {
      const keyOf = definitionOf(element!).toKey?.(element!);
      return keyOf && ((array) => mapArray(array, keyOf, element!));
    },
    // The strings in `tags @> '{…}'` may be longer than those that the column can hold.
    commonWith(own, other) {
      const { family, padded } = definitionOf(own.element!);
      const isVarying = family === 'character' && !padded;
      return isVarying && definitionOf(other).family === 'character' ? arrayOf(sqlType(own.element!.name)) : undefined;
    },
  };
}
