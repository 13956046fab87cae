// Grammar actions for ../rules/arrays.ne.

import { refuseDimensions } from '../../runtime/types/array-text.js';
import { arrayOf } from '../../runtime/types/array-values.js';
import type * as T from '../tree/index.js';

/** The types that end in the word ARRAY. A size may follow that, and adds no dimension. */
const endingInWord = new WeakSet<T.TypeSpec>();

/** Builds `type[]` or `type[3]`. */
export function type({ at, end }: T.Span, element: T.TypeSpec): T.TypeSpec {
  if (endingInWord.has(element)) return { ...element, end };
  const isArray = element.kind === 'BuiltIn' ? element.type.element : element.isArray;
  if (isArray) refuseDimensions('the type is an array of arrays', at);
  return element.kind === 'BuiltIn'
    ? { kind: 'BuiltIn', type: arrayOf(element.type), at, end }
    : { ...element, isArray: true, at, end };
}

/** Builds `type ARRAY`. */
export function typeWithWord(span: T.Span, element: T.TypeSpec): T.TypeSpec {
  const spec = type(span, element);
  endingInWord.add(spec);
  return spec;
}
