// Helpers for defining the functions and operators on arrays. Most of those are polymorphic: `ARRAY_APPEND(a, x)` takes any
// array and any value whose types have a common element type.

import { refuseDimensions } from '../types/array-text.js';
import { arrayOf } from '../types/array-values.js';
import { resolveCast } from '../types/casts.js';
import { commonType } from '../types/common-type.js';
import type { Implementation, Operation, WorkMeter } from '../types/operation.js';
import { declaredType, isCharacter, TEXT, typeToSql, UNTYPED, type SqlType, type Value } from '../types/types.js';
import type { Argument, Definition, FunctionTraits } from './definition.js';

/** Stand for an array and for one of its elements, in a signature. */
export const ANY_ARRAY = 'array';
export const ANY_ELEMENT = 'element';
export type Polymorphic = SqlType | typeof ANY_ARRAY | typeof ANY_ELEMENT;

/** Reading this many characters of an array takes about as long as scanning a row. */
const CHARACTERS_PER_ROW = 4;

export function accountArray(array: Value, meter: WorkMeter | undefined): void {
  if (typeof array === 'string') meter?.accountWork(Math.floor(array.length / CHARACTERS_PER_ROW));
}

/** The fields of an operation whose implementation keeps something between calls. */
export function stateful(create: () => Implementation): Pick<Operation, 'implementation' | 'instantiate'> {
  return { implementation: create(), instantiate: create };
}

/** The element type that suits the polymorphic arguments. A string in the place of an array is parsed, so has no say. */
export function elementTypeOf(params: readonly Polymorphic[], args: readonly Argument[]): SqlType | undefined {
  let element: SqlType | undefined = UNTYPED;
  for (const [at, { type }] of args.entries()) {
    if (type.name === 'NULL' || typeof params[at] !== 'string') continue;
    if (params[at] === ANY_ELEMENT && type.element)
      refuseDimensions(`an element would have the type ${typeToSql(type)}`);
    if (params[at] === ANY_ARRAY && isCharacter(type)) continue;
    const own = params[at] === ANY_ARRAY ? type.element : type;
    element = own && element && (element.name === 'NULL' ? own : commonType(element, own));
  }
  if (!element || element.name === 'USER') return undefined;
  return element.name === 'NULL' ? TEXT : declaredType(element);
}

/** Replaces the placeholders of a signature. Returns `undefined` if the arguments don't suit it. */
export function resolveSignature(
  signature: readonly Polymorphic[],
  args: readonly Argument[],
  optional = 0,
): { params: SqlType[]; element: SqlType } | undefined {
  if (args.length > signature.length || args.length < signature.length - optional) return undefined;
  const element = elementTypeOf(signature, args);
  if (!element) return undefined;
  const params = args.map((_, at) => typeFor(signature[at], element));
  return args.every(({ type }, at) => resolveCast(type, params[at], 'implicit')) ? { params, element } : undefined;
}

function typeFor(type: Polymorphic, element: SqlType): SqlType {
  if (type === ANY_ARRAY) return arrayOf(element);
  return type === ANY_ELEMENT ? element : type;
}

/**
 * Defines a polymorphic function. `implement` gets the element type, and may refuse it. The time that a call takes must be
 * in proportion to its arguments and its result, as that is what it reports to the meter.
 */
export function polymorphic(
  signature: readonly Polymorphic[],
  result: Polymorphic,
  implement: (element: SqlType) => Implementation | undefined,
  { optional, ...traits }: FunctionTraits = {},
): Definition {
  return (args) => {
    const resolved = resolveSignature(signature, args, optional);
    const run = resolved && implement(resolved.element);
    if (!run) return undefined;
    const { params, element } = resolved;
    const implementation = (...values: Value[]): Value => {
      const meter = values.length > params.length ? (values.pop() as unknown as WorkMeter) : undefined;
      const value = run(...values);
      for (const given of values) accountArray(given, meter);
      accountArray(value, meter);
      return value;
    };
    return { params, result: typeFor(result, element), implementation, isMetered: true, ...traits };
  };
}
