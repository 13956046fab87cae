// Emits decimal quotients and averages as fractions, which runtime/types/fractions.ts explains. Such an operand's `code`
// still gives its value, as a `bigint`, so any emitter can use it. Those that round, compare, sum, sort or keep the
// operand use its `fraction` instead, and the value is then never computed.
import type * as ES from 'estree';
import type { Call } from '../compiler/plan/nodes.js';
import { scaleUp } from '../runtime/types/exact.js';
import {
  FRACTION_PLACES,
  MAX_SAFE_PLACES,
  fractionComparator,
  fractionOfValue,
  fractionToPlaces,
  valueOfFraction,
} from '../runtime/types/fractions.js';
import { quotientScale } from '../runtime/types/guard-digits.js';
import { declaredScale, type Exact, type SqlType } from '../runtime/types/index.js';
import { POWERS_OF_TEN } from '../runtime/types/powers.js';
import { anyNull, type Fraction, type Operand } from './operand.js';
import { sequence } from './syntax.js';
import { expr, js, literal, type Js } from './template.js';
import type { ClassBuilder } from './class-builder.js';

/** Makes the operand whose value is `numerator / denominator`. It is NULL if the numerator is. */
export function fractionOperand(builder: ClassBuilder, numerator: Operand, denominator: Js, scale: number): Operand {
  const { code, isNull } = numerator;
  return {
    code: expr`${builder.runtime(valueOfFraction)}(${code}, ${denominator}, ${scale})`,
    isNull,
    fraction: { numerator: code, denominator, scale },
  };
}

/** The numerator and denominator of any operand. One that is no fraction has the denominator 0. */
export function termsOf({ fraction, code }: Operand): [Js, Js] {
  return fraction ? [fraction.numerator, fraction.denominator] : [code, literal(0)];
}

/** The numerator of any operand, as an operand of its own. */
export const numeratorOf = (operand: Operand): Operand => ({ code: termsOf(operand)[0], isNull: operand.isNull });

/** Like `ClassBuilder.copy`, but leaves a fraction undivided. */
export function copyUndivided(builder: ClassBuilder, operand: Operand, hint: string, code: ES.Statement[]): Operand {
  const { fraction } = operand;
  if (!fraction) return builder.copy(operand, hint, code);
  const numerator = builder.copy(numeratorOf(operand), hint, code);
  const denominator = builder.local('denominator');
  const value = numerator.isNull ? expr`${numerator.isNull} ? 0 : ${fraction.denominator}` : fraction.denominator;
  code.push(...js`const ${denominator} = ${value};`);
  return fractionOperand(builder, numerator, denominator, fraction.scale);
}

/** The fraction of a constant that is mixed with quotients, such as the 1 of `COALESCE(a / b, 1)`. */
export function constantFraction(value: Exact, { scale }: SqlType): Fraction | undefined {
  const terms = scale >= FRACTION_PLACES ? fractionOfValue(value, scale) : undefined;
  return terms && { numerator: literal(terms[0]), denominator: literal(terms[1]), scale };
}

/** Emits a number that has the sign of `left - right`. Neither is NULL, and at least one is a fraction. */
export function compareFractions(builder: ClassBuilder, left: Operand, right: Operand): Js {
  const { scale } = (left.fraction ?? right.fraction)!;
  return expr`${builder.constant(fractionComparator(scale), 'compareFractions')}(${termsOf(left)}, ${termsOf(right)})`;
}

/** Emits a choice among operands, such as a CASE, as a fraction. `choose` emits the choice among their numerators. */
export function chooseFraction(
  builder: ClassBuilder,
  scale: number,
  choose: (numeratorOf: (operand: Operand) => Operand) => Operand,
): Operand {
  const [numerator, denominator] = [builder.temporary(), builder.temporary()];
  const chosen = choose((operand) => {
    const terms = termsOf(operand);
    const code = sequence([expr`${numerator} = ${terms[0]}`, expr`${denominator} = ${terms[1]}`, numerator]);
    return { code, isNull: operand.isNull };
  });
  return fractionOperand(builder, chosen, denominator, scale);
}

/**
 * Emits a fraction if both `terms` turn out to be safe integers. If not, `value` computes the value or raises the error.
 * The expressions of `setUp` are evaluated first.
 */
function fractionIfSafe(
  builder: ClassBuilder,
  { setUp, terms, value, isNull }: { setUp: Js[]; terms: [Js, Js]; value: Js; isNull: Js | undefined },
  scale: number,
): Operand {
  const [numerator, denominator] = [builder.temporary(), builder.temporary()];
  const areSafe = expr`typeof ${numerator} === 'number' && typeof ${denominator} === 'number' && ${denominator} !== 0`;
  const code = sequence([
    ...setUp,
    expr`${numerator} = ${terms[0]}`,
    expr`${denominator} = ${terms[1]}`,
    expr`${areSafe} ? ${numerator} : (${denominator} = 0, ${value})`,
  ]);
  return fractionOperand(builder, { code, isNull }, denominator, scale);
}

/**
 * Emits a quotient or an average of type `result`, which `divide` computes in full. `operandScale` is the dividend's
 * scale less the divisor's.
 */
export function quotient(
  builder: ClassBuilder,
  divide: Js,
  [dividend, divisor]: readonly Operand[],
  operandScale: number,
  result: SqlType,
): Operand {
  const isNull = anyNull([dividend, divisor]);
  if (quotientScale(declaredScale(result)) !== FRACTION_PLACES || Math.abs(operandScale) > MAX_SAFE_PLACES)
    return { code: expr`${divide}(${dividend.code}, ${divisor.code})`, isNull };
  const [a, b] = [builder.temporary(), builder.temporary()];
  const scaled = (term: Js, digits: number): Js =>
    digits > 0 ? expr`${builder.runtime(scaleUp)}(${term}, ${digits})` : term;
  const setUp = [expr`${a} = ${dividend.code}`, expr`${b} = ${divisor.code}`];
  const terms: [Js, Js] = [scaled(a, -operandScale), scaled(b, operandScale)];
  return fractionIfSafe(builder, { setUp, terms, value: expr`${divide}(${a}, ${b})`, isNull }, result.scale);
}

/** Emits a call whose result can be a fraction. Returns undefined for any other call. */
export function fractionCall(builder: ClassBuilder, node: Call, operands: readonly Operand[]): Operand | undefined {
  const { implementation, name, params, result, asFraction } = node.operation;
  if (!asFraction || result.scale < FRACTION_PLACES) return undefined;
  const inFull = (): Js => builder.constant(implementation, name);
  if (asFraction === 'divide') return quotient(builder, inFull(), operands, params[0].scale - params[1].scale, result);
  const [first, second] = operands;
  const { fraction } = first;
  const isNull = anyNull(operands);
  const held = builder.temporary();
  const setUp = [expr`${held} = ${termsOf(first)[0]}`];
  if (asFraction === 'rescale') {
    const value = expr`${inFull()}(${held})`;
    // Where a value is rescaled without guard digits, it is about to be added or compared in full.
    if (!fraction && (params[0].scale > MAX_SAFE_PLACES || result.guardDigits === undefined)) return undefined;
    const denominator = fraction?.denominator ?? literal(POWERS_OF_TEN[params[0].scale]);
    return fractionIfSafe(builder, { setUp, terms: [held, denominator], value, isNull }, result.scale);
  }
  // With more declared places than this, a rounded value might not fit the result.
  if (!fraction || !second || declaredScale(result) > MAX_SAFE_PLACES) return undefined;
  const places = builder.temporary();
  const { denominator, scale } = fraction;
  setUp.push(expr`${places} = ${second.code}`);
  const terms: [Js, Js] = [
    expr`${builder.runtime(fractionToPlaces)}(${held}, ${denominator}, ${places}, ${asFraction === 'round'})`,
    expr`${builder.constant(POWERS_OF_TEN, 'powersOfTen')}[${places}]`,
  ];
  const value = expr`${inFull()}(${fractionOperand(builder, { code: held }, denominator, scale).code}, ${places})`;
  return fractionIfSafe(builder, { setUp, terms, value, isNull }, result.scale);
}
