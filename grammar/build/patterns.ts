// Builds the pattern predicates that are other spellings of `~` and LIKE, for precedence.ts.

import type { Chain, Expression, Like, Literal, Span } from '../tree/index.js';
import { systemCall } from './names.js';

/** Builds `a SIMILAR TO b` as `a ~ SIMILAR_TO_ESCAPE(b)`, as PostgreSQL does. */
export function similarTo(
  span: Span,
  operand: Expression,
  negated: boolean,
  pattern: Expression,
  escape?: Expression,
): Chain {
  const { at, end } = span;
  const translated = systemCall(pattern, 'SIMILAR_TO_ESCAPE', escape ? [pattern, escape] : [pattern]);
  return { kind: 'Chain', operands: [operand, translated], operators: [negated ? '!~' : '~'], at, end };
}

/** Builds `~~`, `~~*`, `!~~` or `!~~*`, which are LIKE, ILIKE and their negations, with a backslash as the escape. */
export function likeOperator({ at, end }: Span, operand: Expression, operator: string, pattern: Expression): Like {
  // No string of the SQL text starts at this offset, so the escape is never taken for a parameterizable literal.
  const escape: Literal = { kind: 'Literal', form: 'string', text: '\\', at: end, end };
  const negated = operator.startsWith('!');
  return { kind: 'Like', operand, negated, ignoreCase: operator.endsWith('*'), pattern, escape, at, end };
}
