// The functions that list an enum's values. Each takes the enum from its argument's type, so the argument may be NULL,
// as in `ENUM_FIRST(NULL::mood)`.

import { arrayOf, encodeArray } from '../types/array-values.js';
import { SqlState, fail } from '../types/errors.js';
import { UNTYPED } from '../types/types.js';
import { byFirstType, signature, type Definition, type FunctionTable } from './definition.js';

/** Defines the function that gives the value at an index, which counts from the end if it is negative. */
function valueAt(index: number): Definition {
  return byFirstType(UNTYPED, (type) => {
    if (!type.enum) return undefined;
    const { label, values } = type.enum;
    const implementation = (): number =>
      values.at(index)?.position ?? fail(SqlState.INVALID_ARGUMENT_VALUE, `Enum ${label} has no values.`);
    return signature([type], type, implementation, {
      acceptsNull: true,
      fails: values.length === 0 ? 'domain' : undefined,
    });
  });
}

/** With one argument this gives all values. With two it gives those from the first to the second, where NULL is an open end. */
const range: Definition = (args) => {
  const type = args.find((arg) => arg.type.enum)?.type;
  if (!type) return undefined;
  const positions = type.enum!.values.map(({ position }) => position);
  const between = (low: number | null, high: number | null): string =>
    encodeArray(
      positions.filter((position) => (low === null || position >= low) && (high === null || position <= high)),
      type,
    );
  const implementation = args.length === 1 ? () => between(null, null) : between;
  return signature([type, type], arrayOf(type), implementation, { acceptsNull: true, optional: 1 })(args);
};

export const enumFunctions: FunctionTable = {
  ENUM_RANGE: range,
  ENUM_FIRST: valueAt(0),
  ENUM_LAST: valueAt(-1),
};
