// Builders for the ESTree nodes that a template can't express, such as a labelled `break`, or that are simplified as
// they are built: `all([a, TRUE])` is just `a`, and `negate(a < b)` is `a >= b`. Every emitter uses them.
import type * as ES from 'estree';
import { js, literal, type Code, type Js, type Name } from './template.js';

export const TRUE = literal(true);
export const FALSE = literal(false);
export const NULL = literal(null);

const isLiteral = (node: Js, value: boolean): boolean => node.type === 'Literal' && node.value === value;

export function binary(operator: ES.BinaryOperator, left: Js, right: Js): Js {
  return { type: 'BinaryExpression', operator, left, right };
}

/**
 * Joins operands by one operator. A long run becomes a balanced tree, as the printer and V8 both recurse into its left
 * side.
 */
function logical(operator: '&&' | '||', operands: readonly Js[]): Js {
  const join = (left: Js, right: Js): Js => ({ type: 'LogicalExpression', operator, left, right });
  if (operands.length <= 16) return operands.reduce(join);
  const half = operands.length >> 1;
  return join(logical(operator, operands.slice(0, half)), logical(operator, operands.slice(half)));
}

/**
 * Like `logical`, but flattens nested runs of the operator, and drops the operands that are absent or change nothing.
 */
function connect(operator: '&&' | '||', operands: readonly (Js | undefined)[]): Js {
  const neutral = operator === '&&';
  const kept: Js[] = [];
  const add = (operand: Js): void => {
    if (operand.type === 'LogicalExpression' && operand.operator === operator && operands.length <= 16)
      [operand.left, operand.right].forEach(add);
    else if (!isLiteral(operand, neutral)) kept.push(operand);
  };
  for (const operand of operands) if (operand) add(operand);
  return kept.length === 0 ? literal(neutral) : logical(operator, kept);
}

/** Emits `a && b && …`, which is `true` for no operands. */
export const all = (operands: readonly (Js | undefined)[]): Js => connect('&&', operands);
/** Emits `a || b || …`, which is `false` for no operands. */
export const any = (operands: readonly (Js | undefined)[]): Js => connect('||', operands);

/** Generated code never orders NaN or NULL, so each of these operators is the exact negation of the other. */
const OPPOSITES: Partial<Record<ES.BinaryOperator, ES.BinaryOperator>> = {
  '===': '!==',
  '!==': '===',
  '<': '>=',
  '>=': '<',
  '>': '<=',
  '<=': '>',
};

export function negate(test: Js): Js {
  if (test.type === 'Literal') return literal(!test.value);
  if (test.type === 'UnaryExpression' && test.operator === '!') return test.argument;
  if (test.type === 'BinaryExpression' && OPPOSITES[test.operator])
    return { ...test, operator: OPPOSITES[test.operator]! };
  if (test.type === 'LogicalExpression' && test.operator === '||' && test.right.type === 'BinaryExpression')
    return all([negate(test.left), negate(test.right)]);
  return { type: 'UnaryExpression', operator: '!', prefix: true, argument: test };
}

/** Emits `if (test) { body } else { otherwise }`, or only the body if the test is absent or `true`. */
export function when(test: Js | undefined, body: Code, otherwise: Code = []): Code {
  if (!test || isLiteral(test, true)) return body;
  if (otherwise.length === 0) return js`if (${test}) { ${body}; }`;
  const [first] = otherwise;
  const alternate: ES.Statement =
    otherwise.length === 1 && first.type === 'IfStatement' ? first : { type: 'BlockStatement', body: [...otherwise] };
  return [{ type: 'IfStatement', test, consequent: { type: 'BlockStatement', body: [...body] }, alternate }];
}

export function sequence(expressions: readonly Js[]): Js {
  return expressions.length === 1 ? expressions[0] : { type: 'SequenceExpression', expressions: [...expressions] };
}

export const breakTo = (label: Name): Code => [{ type: 'BreakStatement', label }];

export const yielded = (argument: Js | null): Code => [
  { type: 'ExpressionStatement', expression: { type: 'YieldExpression', argument, delegate: false } },
];

/**
 * Emits an object literal. Of two equal keys the later wins. `__proto__` is a computed key, lest it set the prototype.
 */
export function objectOf(entries: readonly (readonly [string, Js])[]): Js {
  const properties = entries.map(([key, value]): ES.Property => {
    const computed = key === '__proto__';
    const name: Js =
      !computed && /^[A-Za-z_][A-Za-z\d_]*$/.test(key) ? { type: 'Identifier', name: key } : literal(key);
    return { type: 'Property', kind: 'init', key: name, value, computed, method: false, shorthand: false };
  });
  return { type: 'ObjectExpression', properties };
}

/** Whether an expression is cheap and has no side effects, so that it may be emitted more than once. */
export function isSimple(node: Js): boolean {
  if (node.type === 'MemberExpression') return isSimple(node.object as Js) && isSimple(node.property as Js);
  return node.type === 'Identifier' || node.type === 'Literal';
}
