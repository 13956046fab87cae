// The built-in functions on arrays, the set-returning ones, and the aggregate ARRAY_AGG. They behave as PostgreSQL's do on
// arrays of one dimension that start at 1.

import { refuseDimensions, refuseLowerBound } from '../types/array-text.js';
import { elementFormatter } from '../types/array-type.js';
import {
  arrayOf,
  checkArraySize,
  concatenateArrays,
  countElements,
  decodeArray,
  EMPTY_ARRAY,
  encodeArray,
  encodeElement,
  sliceArray,
} from '../types/array-values.js';
import { SqlState, fail } from '../types/errors.js';
import type { Accumulator, Aggregation, Implementation } from '../types/operation.js';
import { checkLength } from '../types/text.js';
import { TYPE_DEFINITIONS } from '../types/type-definitions.js';
import { BOOLEAN, INTEGER, isOrdered, keyFunctionOf, TEXT, type SqlType, type Value } from '../types/types.js';
import { ANY_ARRAY, ANY_ELEMENT, elementTypeOf, polymorphic, resolveSignature } from './array-definition.js';
import { arrayAppend, arrayCat, arrayPrepend } from './array-operators.js';
import type { Definition, FunctionTable, FunctionTraits } from './definition.js';
import type { TableDefinition, TableFunctionTable } from './table-definition.js';

const INTEGERS = arrayOf(INTEGER);
const ANY_NULLS: FunctionTraits = { acceptsNull: true, returnsNull: true };
/** The planner's estimate of an array's length. */
const EXPECTED_ELEMENTS = 10;

/** Defines a function that describes a dimension. An empty array has none. */
function ofDimension(describe: (array: string) => number): Definition {
  const implementation = (array: string, dimension: number): Value =>
    dimension === 1 && array !== EMPTY_ARRAY ? describe(array) : null;
  return polymorphic([ANY_ARRAY, INTEGER], INTEGER, () => implementation, { returnsNull: true });
}

function ofShape(result: SqlType, describe: (array: string) => Value): Definition {
  const implementation = (array: string): Value => (array === EMPTY_ARRAY ? null : describe(array));
  return polymorphic([ANY_ARRAY], result, () => implementation, { returnsNull: true });
}

/** What a function that looks for a value gets: the elements, and a test for that value, in which NULL equals NULL. */
type Search = (elements: Value[], isSought: (value: Value) => boolean, element: SqlType, more: never) => Value;

function searching(search: Search): (element: SqlType) => Implementation | undefined {
  return (element) => {
    if (!isOrdered(element)) return undefined;
    const toKey = keyFunctionOf(element);
    const keyOf = (value: Value): Value => (toKey && value !== null ? toKey(value as string) : value);
    return (array: string | null, sought: Value, more?: Value) => {
      const key = keyOf(sought);
      return array === null
        ? null
        : search(decodeArray(array), (value) => keyOf(value) === key, element, more as never);
    };
  };
}

const remove: Search = (elements, isSought, element) =>
  encodeArray(
    elements.filter((value) => !isSought(value)),
    element,
  );

const replace: Search = (elements, isSought, element, replacement: Value) =>
  encodeArray(
    elements.map((value) => (isSought(value) ? replacement : value)),
    element,
  );

const position: Search = (elements, isSought, _, start: number | null | undefined) => {
  if (start === null && elements.length > 0)
    fail(SqlState.INVALID_ARGUMENT_VALUE, 'The start of ARRAY_POSITION cannot be NULL.');
  return elements.findIndex((value, at) => at + 1 >= (start ?? 1) && isSought(value)) + 1 || null;
};

const positions: Search = (elements, isSought) =>
  encodeArray(
    elements.flatMap((value, at) => (isSought(value) ? at + 1 : [])),
    INTEGER,
  );

function fill(encoded: string, lengths: string | null, lowerBounds?: string | null): string {
  const [sizes, starts] = [lengths, lowerBounds].map((array) => (typeof array === 'string' ? decodeArray(array) : []));
  if (lengths === null || lowerBounds === null || sizes.includes(null) || starts.includes(null))
    fail(SqlState.INVALID_ARGUMENT_VALUE, 'The lengths and lower bounds of ARRAY_FILL cannot be NULL.');
  if (lowerBounds !== undefined && starts.length !== sizes.length)
    fail(SqlState.INVALID_ARRAY_SUBSCRIPT, 'ARRAY_FILL needs as many lower bounds as lengths.');
  if (sizes.length === 0 || sizes.includes(0)) return EMPTY_ARRAY;
  if (sizes.length > 1) refuseDimensions(`ARRAY_FILL is given ${sizes.length} lengths`);
  if (starts.length > 0 && starts[0] !== 1) refuseLowerBound(`ARRAY_FILL is given ${starts[0]}`);
  const count = sizes[0] as number;
  if (count < 0) fail(SqlState.INVALID_ARRAY_SUBSCRIPT, `ARRAY_FILL cannot make ${count} elements.`);
  checkArraySize(count * encoded.length);
  return encoded.repeat(count);
}

function trim(array: string, dropped: number): string {
  const count = countElements(array);
  if (dropped < 0 || dropped > count)
    fail(SqlState.INVALID_ARRAY_SUBSCRIPT, `TRIM_ARRAY cannot drop ${dropped} of ${count} elements.`);
  return sliceArray(array, 1, count - dropped);
}

function joinerOf(element: SqlType): Implementation {
  const format = elementFormatter(element, TYPE_DEFINITIONS[element.name]);
  return (array: string | null, separator: string | null, forNull: string | null = null) => {
    if (array === null || separator === null) return null;
    const texts = decodeArray(array)
      .map((value) => (value === null ? forNull : format(value)))
      .filter((text) => text !== null);
    checkLength(texts.reduce((length, text) => length + text.length + separator.length, 0));
    return texts.join(separator);
  };
}

/** Splits a text at a separator, or into its characters if that is NULL. A piece that equals `forNull` becomes NULL. */
function* pieces(text: string, separator: string | null, forNull?: string | null): Iterable<Value> {
  const orNull = (piece: string): Value => (piece === forNull ? null : piece);
  if (separator === null) {
    for (const character of text) yield orNull(character);
    return;
  }
  if (text === '') return;
  let start = 0;
  for (let end = separator === '' ? -1 : text.indexOf(separator); end >= 0; end = text.indexOf(separator, start)) {
    yield orNull(text.slice(start, end));
    start = end + separator.length;
  }
  yield orNull(text.slice(start));
}

function split(text: string | null, separator: string | null, forNull?: string | null): Value {
  return text === null ? null : encodeArray(pieces(text, separator, forNull), TEXT);
}

const SEARCH = [ANY_ARRAY, ANY_ELEMENT] as const;

export const arrayFunctions: FunctionTable = {
  CARDINALITY: polymorphic([ANY_ARRAY], INTEGER, () => countElements),
  'ARRAY_LENGTH ARRAY_UPPER': ofDimension(countElements),
  ARRAY_LOWER: ofDimension(() => 1),
  ARRAY_NDIMS: ofShape(INTEGER, () => 1),
  ARRAY_DIMS: ofShape(TEXT, (array) => `[1:${countElements(array)}]`),
  ARRAY_APPEND: arrayAppend,
  ARRAY_PREPEND: arrayPrepend,
  ARRAY_CAT: arrayCat,
  ARRAY_REMOVE: polymorphic(SEARCH, ANY_ARRAY, searching(remove), ANY_NULLS),
  ARRAY_REPLACE: polymorphic([...SEARCH, ANY_ELEMENT], ANY_ARRAY, searching(replace), {
    ...ANY_NULLS,
    fails: 'overflow',
  }),
  ARRAY_POSITION: polymorphic([...SEARCH, INTEGER], INTEGER, searching(position), {
    ...ANY_NULLS,
    fails: 'domain',
    optional: 1,
  }),
  ARRAY_POSITIONS: polymorphic(SEARCH, INTEGERS, searching(positions), { ...ANY_NULLS, fails: 'overflow' }),
  ARRAY_FILL: polymorphic(
    [ANY_ELEMENT, INTEGERS, INTEGERS],
    ANY_ARRAY,
    (element) => (value: Value, lengths, lowerBounds) => fill(encodeElement(value, element), lengths, lowerBounds),
    { acceptsNull: true, fails: 'domain', optional: 1 },
  ),
  TRIM_ARRAY: polymorphic([ANY_ARRAY, INTEGER], ANY_ARRAY, () => trim, { fails: 'domain' }),
  ARRAY_TO_STRING: polymorphic([ANY_ARRAY, TEXT, TEXT], TEXT, joinerOf, {
    ...ANY_NULLS,
    fails: 'overflow',
    optional: 1,
  }),
  STRING_TO_ARRAY: polymorphic([TEXT, TEXT, TEXT], ANY_ARRAY, () => split, {
    ...ANY_NULLS,
    fails: 'overflow',
    optional: 1,
  }),
};

/** UNNEST has a column for each array, and pads the shorter ones with NULLs. */
const unnest: TableDefinition = (args) => {
  const elements = args.map((arg) => elementTypeOf([ANY_ARRAY], [arg]));
  if (elements.length === 0 || !elements.every((element) => element !== undefined)) return undefined;
  return {
    params: elements.map(arrayOf),
    columns: elements.map((type) => (elements.length === 1 ? { type } : { label: 'unnest', type })),
    expectedRows: EXPECTED_ELEMENTS,
    *rows(meter, ...arrays: (string | null)[]) {
      const columns = arrays.map((array) => decodeArray(array ?? EMPTY_ARRAY));
      const count = Math.max(...columns.map((column) => column.length));
      meter.accountWork(count);
      for (let at = 0; at < count; at++) yield columns.map((column) => column[at] ?? null);
    },
  };
};

const generateSubscripts: TableDefinition = (args) => {
  const resolved = resolveSignature([ANY_ARRAY, INTEGER, BOOLEAN], args, 1);
  if (!resolved) return undefined;
  return {
    params: resolved.params,
    columns: [{ type: INTEGER }],
    expectedRows: EXPECTED_ELEMENTS,
    *rows(meter, array: string | null, dimension: number | null, isReversed?: boolean | null) {
      if (array === null || dimension !== 1 || isReversed === null) return;
      const count = countElements(array);
      meter.accountWork(count);
      for (let at = 1; at <= count; at++) yield [isReversed ? count + 1 - at : at];
    },
  };
};

const stringToTable: TableDefinition = (args) => {
  const resolved = resolveSignature([TEXT, TEXT, TEXT], args, 1);
  if (!resolved) return undefined;
  return {
    params: resolved.params,
    columns: [{ type: TEXT }],
    expectedRows: EXPECTED_ELEMENTS,
    *rows(_, text: string | null, separator: string | null, forNull?: string | null) {
      if (text !== null) for (const piece of pieces(text, separator, forNull)) yield [piece];
    },
  };
};

export const arrayTableFunctions: TableFunctionTable = {
  UNNEST: unnest,
  GENERATE_SUBSCRIPTS: generateSubscripts,
  STRING_TO_TABLE: stringToTable,
};

class ArrayAgg implements Accumulator {
  private array = EMPTY_ARRAY;

  constructor(private readonly element: SqlType) {}

  add(value: Value): void {
    this.array = concatenateArrays(this.array, encodeElement(value, this.element));
  }
  merge(later: this): void {
    this.array = concatenateArrays(this.array, later.array);
  }
  result(): Value {
    return this.array === EMPTY_ARRAY ? null : this.array;
  }
}

export function arrayAgg(args: readonly SqlType[]): Omit<Aggregation, 'name'> | undefined {
  const element = args.length === 1 && elementTypeOf([ANY_ELEMENT], [{ type: args[0] }]);
  if (!element) return undefined;
  const create = (): Accumulator => new ArrayAgg(element);
  return { params: [element], result: arrayOf(element), keepsNulls: true, keepsRows: true, create };
}
