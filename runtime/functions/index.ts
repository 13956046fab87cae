// The registry of built-in scalar functions. The binder calls `resolveFunction` for each call in a statement. To add a
// function, add an entry to the table at the end of the file for its topic. Aggregates are in aggregates.ts.

import type { Operation } from '../types/operation.js';
import { withPaddingOf } from '../types/types.js';
import { arrayFunctions } from './arrays.js';
import { binaryFunctions } from './binary.js';
import { conversionFunctions } from './conversion.js';
import { fieldFunctions } from './datetime-fields.js';
import { datetimeFunctions } from './datetime.js';
import { oneOf, type Argument, type Definition } from './definition.js';
import { enumFunctions } from './enums.js';
import { formattingFunctions } from './formatting/index.js';
import { generalFunctions } from './general.js';
import { integerFunctions } from './integers.js';
import { jsonFunctions } from './json/functions.js';
import { numericFunctions } from './numeric.js';
import { quotingFunctions } from './quoting.js';
import { regexFunctions } from './regular-expressions.js';
import { roundingFunctions } from './rounding.js';
import { stringFunctions } from './strings.js';
import { substringFunctions } from './substrings.js';
import { timeFieldFunctions } from './time-fields.js';
import { spanFunctions } from './time-spans.js';
import { trimmingFunctions } from './trimming.js';
import { zoneFunctions } from './zones.js';

/** Where several tables define one name, a call gets the first definition that accepts its arguments. */
const tables = [
  arrayFunctions,
  numericFunctions,
  roundingFunctions,
  stringFunctions,
  substringFunctions,
  trimmingFunctions,
  fieldFunctions,
  datetimeFunctions,
  timeFieldFunctions,
  spanFunctions,
  zoneFunctions,
  formattingFunctions,
  conversionFunctions,
  enumFunctions,
  generalFunctions,
  jsonFunctions,
  binaryFunctions,
  integerFunctions,
  quotingFunctions,
  regexFunctions,
];

const definitions = new Map<string, Definition>();
for (const table of tables) {
  for (const [names, definition] of Object.entries(table)) {
    for (const name of names.split(' ')) {
      const earlier = definitions.get(name);
      definitions.set(name, earlier ? oneOf(earlier, definition) : definition);
    }
  }
}

/** Every built-in scalar function. COALESCE and NULLIF have no definition, since the binder makes them conditionals. */
export const functionNames: readonly string[] = [...definitions.keys(), 'COALESCE', 'NULLIF'];

const camelCase = (name: string): string =>
  name.toLowerCase().replace(/_(.)/g, (_, next: string) => next.toUpperCase());

/** Resolves a function by its upper-case name. Returns `undefined` if there is none for these arguments. */
export function resolveFunction(name: string, args: readonly Argument[]): Operation | undefined {
  const overload = definitions.get(name)?.(args);
  if (!overload) return undefined;
  const { variant, dropsPadding, ...operation } = overload;
  return {
    ...operation,
    result: dropsPadding
      ? operation.result
      : withPaddingOf(
          operation.result,
          args.map(({ type }) => type),
        ),
    name: camelCase(variant ? `${name}_${variant}` : name),
    // MOD reuses the operation of `%`, but plans must print it as a call.
    infix: undefined,
    toSql: (values) => `${name}(${values.join(', ')})`,
  };
}
