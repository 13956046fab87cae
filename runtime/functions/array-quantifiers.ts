// The operations behind `x op ANY (array)` and `x op ALL (array)`, for compiler/bind/array-predicates.ts. Each remembers what
// it has made of the last array, so an array that is the same for every row is decoded, hashed or compiled only once.

import { decodeArray, EMPTY_ARRAY, encodeElement, hasElement, NULL_ELEMENT } from '../types/array-values.js';
import type { Implementation, Operation, WorkMeter } from '../types/operation.js';
import { BOOLEAN, type SqlType, type Value } from '../types/types.js';
import { accountArray, stateful } from './array-definition.js';
import { rememberingLast } from './memo.js';

/** Converts an element to what it is compared as. `undefined` stands for a value that equals nothing. */
export type ElementConverter = (element: Value) => Value | undefined;

/** Tests a value against one element. Neither is NULL. */
export type ElementTest = (value: never, meter?: WorkMeter) => Value;

const COMMON = { result: BOOLEAN, acceptsNull: true, returnsNull: true, isMetered: true } as const;

/** `x = ANY (array)`, as a look-up in a hash set. `convert` is absent if the elements are compared as they are. */
export function membership(
  params: readonly SqlType[],
  convert?: ElementConverter,
  fails?: Operation['fails'],
): Operation {
  const element = params[1].element!;

  function membersOf(array: string): Value[] {
    const values = decodeArray(array);
    if (!convert) return values;
    return values.map((value) => (value === null ? null : convert(value))).filter((value) => value !== undefined);
  }

  function create(): Implementation {
    let last: string | undefined;
    let members: Set<Value> | undefined;
    return (value: Value, array: string | null, meter?: WorkMeter) => {
      if (array === EMPTY_ARRAY) return false;
      if (array === null || value === null) return null;
      const isNew = array !== last;
      // An equal string replaces the old one too, so that the next comparison is of pointers.
      last = array;
      if (isNew) {
        members = undefined;
        accountArray(array, meter);
      }
      // An array that is met once, such as a row's own, is searched without decoding it.
      if (isNew && !convert)
        return hasElement(array, encodeElement(value, element)) || (hasElement(array, NULL_ELEMENT) ? null : false);
      members ??= new Set(membersOf(array));
      return members.has(value) || (members.has(null) ? null : false);
    };
  }

  const toSql = ([value, array]: readonly string[]): string => `${value} = ANY (${array})`;
  return { ...COMMON, ...stateful(create), name: 'isMember', params, fails, membersOf, toSql };
}

/** `x op ANY (array)` or `x op ALL (array)` for any operator. `testFor` makes the test against one element. */
export function quantified(
  operator: string,
  quantifier: 'ANY' | 'ALL',
  params: readonly SqlType[],
  testFor: (element: never) => ElementTest,
  fails?: Operation['fails'],
): Operation {
  const deciding = quantifier === 'ANY';

  function create(): Implementation {
    const testsOf = rememberingLast((array) =>
      decodeArray(array).map((element) => (element === null ? null : testFor(element as never))),
    );
    return (value: Value, array: string | null, meter?: WorkMeter) => {
      if (array === EMPTY_ARRAY) return !deciding;
      if (array === null || value === null) return null;
      accountArray(array, meter);
      let undecided: boolean | null = !deciding;
      for (const test of testsOf(array)) {
        const outcome = test && test(value as never, meter);
        if (outcome === deciding) return deciding;
        if (outcome === null) undecided = null;
      }
      return undecided;
    };
  }

  const toSql = ([value, array]: readonly string[]): string => `${value} ${operator} ${quantifier} (${array})`;
  return { ...COMMON, ...stateful(create), name: deciding ? 'holdsForAny' : 'holdsForAll', params, fails, toSql };
}
