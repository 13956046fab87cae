// Emits a value with guard digits for a use that needs only a few of them, such as `ROUND(a / b, 2)` or `a / b > 0.5`.
// The value is shortened (see runtime/types/guard-digits.ts) as near as possible to where it is divided.
//
//   shorten((SELECT 0.2 * AVG(n) FROM t))    becomes    (SELECT shorten(0.2 * AVG(n)) FROM t)
import { call } from '../compiler/plan/expressions.js';
import type { Call, Expression } from '../compiler/plan/nodes.js';
import { resolveShortening } from '../runtime/types/comparison.js';
import { MAX_SAFE_PLACES, fractionShortener, shortenedProduct } from '../runtime/types/fractions.js';
import { atShorterScale, shortenerOf } from '../runtime/types/guard-digits.js';
import { wholeDigits } from '../runtime/types/ranges.js';
import { fractionOperand, termsOf } from './fractions.js';
import { anyNull, type Operand } from './operand.js';
import { sequence } from './syntax.js';
import { expr } from './template.js';
import type { ClassBuilder } from './class-builder.js';

/** Emits an expression that has guard digits, shortened to `scale`. */
export function shortened(builder: ClassBuilder, node: Expression, scale: number): Operand {
  if (node.kind === 'Case' || node.kind === 'Coalesce') return builder.value(withShortenedResults(node, scale));
  if (node.kind === 'Subquery') {
    // A subquery's cached result belongs to its node, so each copy of the code must emit the same node.
    const subqueries = builder.once(`subqueries at scale ${scale}`, () => new Map<Expression, Expression>());
    if (!subqueries.has(node)) subqueries.set(node, withShortenedResults(node, scale));
    return builder.value(subqueries.get(node)!);
  }
  if (node.kind === 'Call' && isScaledQuotient(node)) return product(builder, node, scale);
  const operand = builder.value(node);
  const shorten = builder.constant(fractionShortener(node.type.scale, scale), 'shorten');
  return { code: expr`${shorten}(${termsOf(operand)})`, isNull: operand.isNull };
}

/** Moves the shortening into the results of a CASE, a COALESCE or a scalar subquery. */
function withShortenedResults(node: Expression, scale: number): Expression {
  const { kind, args } = node;
  const shortening = resolveShortening(node.type, scale);
  const isCondition = (at: number): boolean => kind === 'Case' && at % 2 === 0 && at < args.length - 1;
  const shorten = (arg: Expression): Expression =>
    arg.kind === 'Constant'
      ? { ...arg, type: shortening.result, value: arg.value === null ? null : shortening.implementation(arg.value) }
      : call(shortening, [arg]);
  return {
    ...node,
    type: atShorterScale(node.type, scale),
    args: args.map((arg, at) => (isCondition(at) ? arg : shorten(arg))),
  };
}

/** Whether a call multiplies a value with guard digits by one without, into a type that holds any safe integer. */
function isScaledQuotient({ operation: { operator, params, result, fails } }: Call): boolean {
  if (operator !== '*' || (fails && wholeDigits(result) <= MAX_SAFE_PLACES)) return false;
  return params.some(({ guardDigits }) => guardDigits === undefined);
}

/** Emits such a product, shortened. Its guard digits are computed only where they could decide the result. */
function product(builder: ClassBuilder, { args, operation, type }: Call, scale: number): Operand {
  const operands = args.map((arg) => builder.value(arg));
  const held = operands.map(() => builder.temporary());
  const [guarded, plain] = operation.params[0].guardDigits === undefined ? [1, 0] : [0, 1];
  const [, denominator] = termsOf(operands[guarded]);
  const result = builder.temporary();
  const inputs = [held[guarded], denominator, held[plain]];
  const value = fractionOperand(builder, { code: held[guarded] }, denominator, operation.params[guarded].scale).code;
  const inFull = expr`${builder.constant(operation.implementation, operation.name)}(${value}, ${held[plain]})`;
  const code = sequence([
    ...operands.map((operand, at) => expr`${held[at]} = ${at === plain ? operand.code : termsOf(operand)[0]}`),
    expr`${result} = ${builder.runtime(shortenedProduct)}(${inputs}, ${operation.params[plain].scale}, ${scale})`,
    expr`Number.isNaN(${result}) ? ${builder.constant(shortenerOf(type.scale, scale), 'shorten')}(${inFull}) : ${result}`,
  ]);
  return { code, isNull: anyNull(operands) };
}
