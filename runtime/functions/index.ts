import type { Operation } from '../types/operation.js';
import { conversionFunctions } from './conversion.js';
import { fieldFunctions } from './datetime-fields.js';
import { datetimeFunctions } from './datetime.js';
import type { Argument, Definition } from './definition.js';
import { generalFunctions } from './general.js';
import { numericFunctions } from './numeric.js';
import { roundingFunctions } from './rounding.js';
import { stringFunctions } from './strings.js';
import { substringFunctions } from './substrings.js';
import { trimmingFunctions } from './trimming.js';

const families = [
  numericFunctions,
  roundingFunctions,
  stringFunctions,
  substringFunctions,
  trimmingFunctions,
  fieldFunctions,
  datetimeFunctions,
  conversionFunctions,
  generalFunctions,
];

const definitions = new Map<string, Definition>();
for (const family of families) {
  for (const [names, definition] of Object.entries(family)) {
    for (const name of names.split(' ')) definitions.set(name, definition);
  }
}

/** With the two that the binder makes into conditionals, which have no definition here. */
export const functionNames: readonly string[] = [...definitions.keys(), 'COALESCE', 'NULLIF'];

const camelCase = (name: string): string =>
  name.toLowerCase().replace(/_(.)/g, (_, next: string) => next.toUpperCase());

/** `undefined` if there is no function of that upper-case name, or the arguments don't fit it. */
export function resolveFunction(name: string, args: readonly Argument[]): Operation | undefined {
  const overload = definitions.get(name)?.(args);
  if (!overload) return undefined;
  const { variant, ...operation } = overload;
  return {
    ...operation,
    name: camelCase(variant ? `${name}_${variant}` : name),
    // MOD is an operator's behaviour under a function's spelling.
    infix: undefined,
    toSql: (values) => `${name}(${values.join(', ')})`,
  };
}
