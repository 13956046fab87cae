// The operators on arrays: `||`, `@>`, `<@`, `&&`, and subscripts. operators.ts explains the keys that stand for subscripts.

import { comparedElementType } from '../types/array-casts.js';
import { refuseLowerBound } from '../types/array-text.js';
import {
  arrayOf,
  checkArraySize,
  concatenateArrays,
  countElements,
  elementAt,
  EMPTY_ARRAY,
  encodeElement,
  isArray,
  NULL_ELEMENT,
  sliceArray,
  splitElements,
} from '../types/array-values.js';
import { SqlState, fail } from '../types/errors.js';
import type { Implementation, WorkMeter } from '../types/operation.js';
import { BOOLEAN, INTEGER, isCharacter, isOrdered, keyFunctionOf, UNTYPED, type Value } from '../types/types.js';
import { accountArray, ANY_ARRAY, ANY_ELEMENT, elementTypeOf, polymorphic, stateful } from './array-definition.js';
import type { Argument, Definition, FunctionTable, FunctionTraits } from './definition.js';
import { rememberingLast } from './memo.js';

const BUILDS: FunctionTraits = { acceptsNull: true, fails: 'overflow' };

export const arrayAppend = polymorphic(
  [ANY_ARRAY, ANY_ELEMENT],
  ANY_ARRAY,
  (element) => (array: string | null, value: Value) =>
    concatenateArrays(array ?? EMPTY_ARRAY, encodeElement(value, element)),
  BUILDS,
);

export const arrayPrepend = polymorphic(
  [ANY_ELEMENT, ANY_ARRAY],
  ANY_ARRAY,
  (element) => (value: Value, array: string | null) =>
    concatenateArrays(encodeElement(value, element), array ?? EMPTY_ARRAY),
  BUILDS,
);

export const arrayCat = polymorphic(
  [ANY_ARRAY, ANY_ARRAY],
  ANY_ARRAY,
  () => (a: string | null, b: string | null) => (a === null || b === null ? (a ?? b) : concatenateArrays(a, b)),
  { ...BUILDS, returnsNull: true },
);

/** Whether an operand of `||` is an array. As in PostgreSQL, NULL and a literal such as `'{1}'` are taken for one. */
function standsForArray({ type, constant, isCast }: Argument): boolean {
  if (isArray(type) || type.name === 'NULL') return true;
  return isCharacter(type) && !isCast && typeof constant === 'string' && /^\s*[{[]/.test(constant);
}

const concatenation: Definition = (args) => {
  if (args.length !== 2 || !args.some(({ type }) => isArray(type))) return undefined;
  const [left, right] = args.map(standsForArray);
  if (left && right) return arrayCat(args);
  const overload = (left ? arrayAppend : arrayPrepend)(args);
  // A string that can't be an element is parsed as an array, rather than joined to the array's text.
  return overload ? { ...overload, variant: left ? 'Append' : 'Prepend' } : arrayCat(args);
};

type ElementSet = ReadonlySet<string>;

/** Defines an operator that takes two arrays as sets. NULL equals no element. */
function setOperator(test: (a: ElementSet, b: ElementSet) => boolean): Definition {
  return (args) => {
    if (args.length !== 2 || !args.some(({ type }) => isArray(type))) return undefined;
    const element = elementTypeOf([ANY_ARRAY, ANY_ARRAY], args);
    if (!element || !isOrdered(element)) return undefined;
    const type = arrayOf(args.some((arg) => isCharacter(arg.type)) ? comparedElementType(element) : element);
    const keyOf = keyFunctionOf(type) ?? String;
    const create = (): Implementation => {
      let meter: WorkMeter | undefined;
      const toSet = (array: string): ElementSet => {
        accountArray(array, meter);
        return new Set(splitElements(keyOf(array)));
      };
      const [leftSet, rightSet] = [rememberingLast(toSet), rememberingLast(toSet)];
      return (a: string, b: string, given?: WorkMeter) => {
        meter = given;
        const [left, right] = [leftSet(a), rightSet(b)];
        meter?.accountWork(Math.min(left.size, right.size));
        return test(left, right);
      };
    };
    return { params: [type, type], result: BOOLEAN, isMetered: true, ...stateful(create) };
  };
}

function contains(whole: ElementSet, part: ElementSet): boolean {
  for (const element of part) if (element === NULL_ELEMENT || !whole.has(element)) return false;
  return true;
}

function overlaps(a: ElementSet, b: ElementSet): boolean {
  if (a.size > b.size) return overlaps(b, a);
  for (const element of a) if (element !== NULL_ELEMENT && b.has(element)) return true;
  return false;
}

/** Overwrites the elements from `first` on with those of `values`. A gap before them is filled with NULLs. */
function overwrite(given: string | null, first: number, values: string): string {
  const array = given ?? EMPTY_ARRAY;
  if (first < 1 || (array === EMPTY_ARRAY && first > 1))
    refuseLowerBound(`the assignment would make an array that starts at ${first}`);
  const gap = Math.max(0, first - 1 - countElements(array));
  const [before, after] = [sliceArray(array, 1, first - 1), sliceArray(array, first + countElements(values), Infinity)];
  checkArraySize(before.length + gap * NULL_ELEMENT.length + values.length + after.length);
  return before + NULL_ELEMENT.repeat(gap) + values + after;
}

const requireSubscript = (subscript: number | null): number =>
  subscript ?? fail(SqlState.INVALID_ARRAY_SUBSCRIPT, 'The subscript of an assignment cannot be NULL.');

/** The upper bound of a slice that has none. */
export const OPEN_END = 2 ** 31 - 1;

function assignSlice(array: string | null, from: number | null, to: number | null, values: string | null): Value {
  const [first, given] = [requireSubscript(from), requireSubscript(to)];
  if (values === null) return array;
  const last = given === OPEN_END ? countElements(array ?? EMPTY_ARRAY) : given;
  const count = last - first + 1;
  if (count < 1) fail(SqlState.INVALID_ARRAY_SUBSCRIPT, `The slice [${first}:${last}] is empty, so cannot be set.`);
  if (countElements(values) < count)
    fail(SqlState.INVALID_ARRAY_SUBSCRIPT, `The slice [${first}:${last}] needs ${count} elements.`);
  return overwrite(array, first, sliceArray(values, 1, count));
}

/** Defines a subscript, whose element type comes from the array alone. */
function onArray(definition: Definition, isAssignment = false): Definition {
  return (args) => {
    if (!isArray(args[0].type)) return undefined;
    return definition(isAssignment ? args.with(-1, { type: UNTYPED }) : args);
  };
}

const ASSIGNS: FunctionTraits = { acceptsNull: true, fails: 'domain' };

export const arrayOperators: FunctionTable = {
  '||': concatenation,
  '@>': setOperator(contains),
  '<@': setOperator((part, whole) => contains(whole, part)),
  '&&': setOperator(overlaps),
  '[]': onArray(polymorphic([ANY_ARRAY, INTEGER], ANY_ELEMENT, () => elementAt, { returnsNull: true })),
  '[:]': onArray(polymorphic([ANY_ARRAY, INTEGER, INTEGER], ANY_ARRAY, () => sliceArray)),
  '[]=': onArray(
    polymorphic(
      [ANY_ARRAY, INTEGER, ANY_ELEMENT],
      ANY_ARRAY,
      (element) => (array: string | null, position: number | null, value: Value) =>
        overwrite(array, requireSubscript(position), encodeElement(value, element)),
      ASSIGNS,
    ),
    true,
  ),
  '[:]=': onArray(
    polymorphic([ANY_ARRAY, INTEGER, INTEGER, ANY_ARRAY], ANY_ARRAY, () => assignSlice, {
      ...ASSIGNS,
      returnsNull: true,
    }),
    true,
  ),
};
