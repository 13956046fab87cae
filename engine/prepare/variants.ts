// Specializes a statement for the types of its parameters' values. A statement is first compiled for the types that
// the binder infers: in `price * ?`, the parameter has the type of `price`, say DECIMAL(10,2). A value that doesn't fit,
// such as 0.075, needs a **variant**: the same text, compiled with that parameter typed as the literal 0.075 would be.
//
// Invariants:
// 1. Which plan runs depends only on the values, and never on which variants were compiled before.
// 2. A generated class converts its parameters before it reads or writes anything, and throws if one doesn't fit. So a
//    caller may run the first plan without any check, and come here only if that fails.

import type { ValueType, ValueTypes } from '../../compiler/bind/context.js';
import { fail, SqlError, SqlState } from '../../runtime/types/errors.js';
import { accepts } from '../../runtime/types/importers.js';
import {
  DOUBLE,
  importerOf,
  MAX_DECIMAL_DIGITS,
  TEXT,
  typeToSql,
  UNTYPED,
  type SqlType,
} from '../../runtime/types/index.js';
import { isCharacter, isInteger, isNumeric } from '../../runtime/types/types.js';
import { isStoredByCast, typeOfValue } from '../../runtime/types/value-types.js';
import { describeParameter } from '../../codegen/parameters.js';
import type { CompiledStatement } from './compiled-statement.js';

const LIST: ValueType = { ...UNTYPED, isList: true };

/** Compiles a statement with the given types for some of its parameters, or finds it in a cache. */
export type VariantCompiler = (types: ValueTypes) => CompiledStatement;

/** Returns a text that is equal for equal types. */
export function signatureOf(types: ValueTypes): string {
  let signature = '';
  for (const [index, { name, precision, scale, word, element, isList }] of types) {
    if (isList) signature += 'list ';
    if (element) signature += `${typeToSql(element)} `;
    signature += `${index}${word === undefined ? name : JSON.stringify(word)}${precision}.${scale};`;
  }
  return signature;
}

/**
 * Returns the plan to run with these arguments: `first`, or a variant of it. If a value can't stand in its place even
 * as a literal, the plan that is returned refuses it, with an error that names the parameter.
 */
export function planForValues(
  first: CompiledStatement,
  args: readonly unknown[],
  compile: VariantCompiler,
): CompiledStatement {
  // Typing one parameter can change what is inferred for another, as in `COALESCE(?, ?)`. Each round types at least one
  // more, so the loop ends.
  for (let plan = first; ;) {
    const types = variantTypesFor(plan, args);
    if (!types) return plan;
    try {
      plan = compileNearest(plan, types, compile);
    } catch (error) {
      // A deferred parameter has no type against which its value could be refused, so report the binder's error.
      if (!(error instanceof SqlError) || plan.deferredParameters.length > 0) throw error;
      return plan;
    }
  }
}

/** Adds the type of each value that doesn't fit to those that the plan was given. Returns `undefined` if all fit. */
function variantTypesFor(plan: CompiledStatement, args: readonly unknown[]): ValueTypes | undefined {
  let types: Map<number, ValueType> | undefined;
  for (const index of plan.deferredParameters) {
    if (args[index] === null) continue;
    types ??= new Map(plan.valueTypes);
    types.set(index, typeOfDeferred(plan, index, args[index]));
  }
  for (const { index, type, importer, mayBeList } of plan.inferredParameters) {
    if (types?.has(index) || accepts(importer, args[index])) continue;
    const own = mayBeList && Array.isArray(args[index]) ? LIST : typeOfValue(args[index], type);
    if (!own) continue;
    types ??= new Map(plan.valueTypes);
    types.set(index, own);
  }
  for (const { index, type } of plan.storedParameters) {
    const own = typeToCastFrom(args[index], type);
    if (!own || types?.has(index)) continue;
    types ??= new Map(plan.valueTypes);
    types.set(index, own);
  }
  if (!types) return undefined;
  // A DECIMAL of the greatest precision can't be widened to hold another parameter's value, as `COALESCE(?, ?)` needs.
  // So a parameter of that type takes its own value's type too.
  for (const { index, type } of plan.inferredParameters) {
    const isWidest = type.name === 'DECIMAL' && type.precision === MAX_DECIMAL_DIGITS;
    const own = isWidest ? typeOfValue(args[index], type) : undefined;
    if (own) types.set(index, own);
  }
  return types;
}

/** Returns a value's own type if it needs a cast to be stored as `target`, as 2.5 does in an INTEGER. */
function typeToCastFrom(value: unknown, target: SqlType): SqlType | undefined {
  // A whole number that is refused is out of range, and the importer's error names the parameter.
  if (Number.isInteger(value) || !(isInteger(target) || isCharacter(target) || target.name === 'BOOLEAN'))
    return undefined;
  const own = typeOfValue(value, target);
  return own && isStoredByCast(own, target) ? own : undefined;
}

/** Compiles the variant for `types` or, if the statement is invalid with those, the nearest one that is valid. */
function compileNearest(plan: CompiledStatement, types: ValueTypes, compile: VariantCompiler): CompiledStatement {
  try {
    return compile(types);
  } catch (error) {
    if (!(error instanceof SqlError)) throw error;
    const nearest = new Map(types);
    for (const { index, type } of plan.inferredParameters) {
      const own = types.get(index);
      if (!own || (isNumeric(own) && isNumeric(type))) continue;
      // A value of another kind is converted to the inferred type as if it were stored. So in `SET day = COALESCE(?,
      // day)` a `Date` is cut to its day, and an error names the value at fault rather than a number that is fine.
      nearest.set(index, type);
    }
    if (signatureOf(nearest) === signatureOf(types)) throw error;
    return compile(nearest);
  }
}

/** Returns the type of a deferred parameter's value. It throws if there is none, as for `undefined`, NaN or an object. */
function typeOfDeferred({ info, unitParameters }: CompiledStatement, index: number, value: unknown): ValueType {
  const isUnit = unitParameters.includes(index);
  const own = isUnit ? undefined : typeOfValue(value, UNTYPED);
  if (own) return own;
  const what = describeParameter(index, info.parameterNames);
  if (isUnit) return { ...TEXT, word: importerOf(TEXT, 'round')(value, what) as string };
  // The importer throws for a value that is invalid in itself. Any that it accepts is a number with too many digits.
  importerOf(typeof value === 'number' || typeof value === 'bigint' ? DOUBLE : TEXT, 'round')(value, what);
  fail(SqlState.VALUE_OUT_OF_RANGE, `The value of ${what} has more than ${MAX_DECIMAL_DIGITS} digits.`);
}
