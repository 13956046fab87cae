// Binds a literal to a typed constant. A parameterizable literal also gets a `source`: its offset, and a function that
// reads another statement's literal in the same place. `Context.parameterize` needs that to make it an auto-parameter.
// A string in a definition gets one too, by which `pinningZone` finds it.

import type * as Tree from '../../grammar/index.js';
import { fail, SqlError, SqlState } from '../../runtime/types/errors.js';
import { binaryLiteral, numberLiteral, sameType, TEXT, UNTYPED, type Value } from '../../runtime/types/index.js';
import { constant, FALSE, TRUE } from '../plan/expressions.js';
import type { Constant } from '../plan/nodes.js';
import { extended } from '../plan/traverse.js';
import type { Context } from './context.js';
import { watchedLiteral } from './enum-labels.js';

const NULL = constant(null, UNTYPED);
const verbatim = (text: string): Value => text;

/** Binds a literal. `negative` is set for a number that has a minus sign before it. */
export function bindLiteral(node: Tree.Literal, negative: boolean, context: Context): Constant {
  const { form, text, at } = node;
  if (form === 'null') return NULL;
  if (form === 'boolean') return text === 'TRUE' ? TRUE : FALSE;
  if (context.watcher && form === 'string') return watchedLiteral(node, context.watcher);
  const isParameterizable = context.isOutermost && context.binding.parameterizable?.has(at);
  if (form === 'string')
    return isParameterizable || context.recording
      ? extended(constant(text, TEXT), { source: { at, read: verbatim } })
      : constant(text, TEXT);
  try {
    const { type, value } = form === 'number' ? numberLiteral(text, negative) : binaryLiteral(text);
    if (!isParameterizable) return constant(value, type);
    // The class is compiled for this literal's type, so a literal of another type cannot reuse it.
    const read = (other: string): Value => {
      const literal = numberLiteral(other, negative);
      return sameType(literal.type, type)
        ? literal.value
        : fail(SqlState.VALUE_OUT_OF_RANGE, `${other} is of another type than ${text}`);
    };
    return extended(constant(value, type), { source: { at, read } });
  } catch (error) {
    if (error instanceof SqlError) error.offset = at;
    throw error;
  }
}
