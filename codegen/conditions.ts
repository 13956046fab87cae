// Emits comparisons, AND, OR, NOT and IN lists under SQL's three-valued logic. A WHERE or ON clause only asks whether
// its condition is true, so `holds` emits a plain JavaScript test with no third outcome. The other functions are for
// expressions.ts, where a condition is a value that may be NULL.
import { isFixed, referencesOf } from '../compiler/plan/properties.js';
import { compare, or } from '../compiler/plan/expressions.js';
import type { Compare, Expression, InSet } from '../compiler/plan/nodes.js';
import { compareText } from '../runtime/types/sorting.js';
import { cacheOutcome, PASSED } from '../runtime/execution/operators/dictionary-cache.js';
import { DICTIONARY_CODES } from '../runtime/storage/dictionary.js';
import { representationOf, type SqlType, type Value } from '../runtime/types/index.js';
import { compareFractions } from './fractions.js';
import { compareWide } from './longs.js';
import { anyNull, noNull, orNull, type Operand } from './operand.js';
import {
  dictionaryCodeOf,
  isComparedInPlace,
  soleStringColumnOf,
  storedEquals,
  storedOrder,
  transientColumn,
  transientValue,
} from './stored-columns.js';
import { withTextBound } from './stored-strings.js';
import { all, any, binary, isSimple, negate, sequence } from './syntax.js';
import { expr, literal, type Js, type Name } from './template.js';
import type { ClassBuilder } from './class-builder.js';

/** An IN list of up to this many values is compared one by one. A longer one becomes a Set. */
const SHORT_LIST = 8;
const MAX_LITERAL_LENGTH = 200;

/** Emits a constant. A long string is passed to the class rather than printed in its source. */
export function constantOf(builder: ClassBuilder, value: Value): Js {
  return typeof value === 'string' && value.length > MAX_LITERAL_LENGTH
    ? builder.constant(value, 'text')
    : literal(value);
}

/** Emits a test that is true if the condition equals `outcome`, and false if it is the opposite or NULL. */
export function holds(builder: ClassBuilder, node: Expression, outcome = true): Js {
  return cachedByDictionary(builder, node, outcome) ?? evaluate(builder, node, outcome, holds);
}

/** Moves NOT down through AND and OR by De Morgan's laws, and calls `emitOperand` for their operands. */
function evaluate(builder: ClassBuilder, node: Expression, outcome: boolean, emitOperand: typeof holds): Js {
  if (node.kind === 'Not') return emitOperand(builder, node.args[0], !outcome);
  if (node.kind === 'And' || node.kind === 'Or') {
    const combine = (node.kind === 'And') === outcome ? all : any;
    return combine(node.args.map((arg) => emitOperand(builder, arg, outcome)));
  }
  const operand = builder.value(node);
  if (operand.isNull && operand.boxed) return binary('===', operand.boxed, literal(outcome));
  return all([noNull([operand]), outcome ? operand.code : negate(operand.code)]);
}

const withoutCache: typeof holds = (builder, node, outcome = true) => evaluate(builder, node, outcome, withoutCache);

const outcomeArrays = (builder: ClassBuilder): Map<Expression, Name> => builder.once(outcomeArrays, () => new Map());

/** The cache of outcomes by dictionary code in the code last emitted for a condition, if any. Scan filters reuse it. */
export const outcomesOf = (builder: ClassBuilder, node: Expression): Name | undefined =>
  outcomeArrays(builder).get(node);

/**
 * Emits a test of one string column that runs once for each dictionary code. Returns undefined for other conditions.
 */
function cachedByDictionary(builder: ClassBuilder, node: Expression, outcome: boolean): Js | undefined {
  const column = node.kind === 'IsNull' || node.kind === 'And' ? undefined : soleStringColumnOf(builder, node);
  const code = column && dictionaryCodeOf(builder, column);
  if (!code) return undefined;
  const outcomes = builder.state('outcomes', expr`new Uint8Array(${DICTIONARY_CODES})`);
  if (outcome) outcomeArrays(builder).set(node, outcomes);
  // Whatever the test computes from the string, only its outcome is kept.
  const [id] = referencesOf(node);
  const test = builder.withColumns([[id, transientColumn(column!)]], () => withoutCache(builder, node, outcome));
  const cached = expr`${outcomes}[${code}] || ${builder.runtime(cacheOutcome)}(${outcomes}, ${code}, ${test})`;
  return binary('===', cached, literal(PASSED));
}

/** Emits a comparison. The operators IS and IS NOT treat NULL as an ordinary value. */
export function comparison(builder: ClassBuilder, { operator, args }: Compare): Operand {
  const [left, right] = args.map((arg) => builder.value(arg));
  if (operator === 'IS' || operator === 'IS NOT')
    return { code: binary(operator === 'IS' ? '===' : '!==', orNull(left), orNull(right)) };
  const isNull = anyNull([left, right]);
  if (left.fraction || right.fraction) {
    const sign = compareFractions(builder, left, right);
    if (operator === '=' || operator === '<>')
      return { code: binary(operator === '=' ? '===' : '!==', sign, literal(0)), isNull };
    return { code: binary(operator, sign, literal(0)), isNull };
  }
  if (operator !== '=' && operator !== '<>') {
    const code = compareByOrder(builder, args[0].type, operator, left, right);
    return { code: isFixed(args[1]) ? withTextBound(builder, left, operator, right.code, code) : code, isNull };
  }
  const wide = compareWide(builder, operator === '=' ? '===' : '!==', left, right);
  if (wide) return { code: wide, isNull };
  const equals = storedEquals(builder, left, right);
  if (equals) return { code: operator === '=' ? equals : negate(equals), isNull };
  return { code: binary(operator === '=' ? '===' : '!==', left.code, right.code), isNull };
}

/** Emits `<`, `<=`, `>` or `>=` for two values of a type, neither of which is NULL. */
export function compareByOrder(
  builder: ClassBuilder,
  type: SqlType,
  operator: '<' | '<=' | '>' | '>=',
  left: Operand,
  right: Operand,
): Js {
  if (isComparedInPlace(builder, left)) return binary(operator, storedOrder(left, transientValue(right)), literal(0));
  const wide = compareWide(builder, operator, left, right);
  if (wide) return wide;
  const [first, second] = [transientValue(left), transientValue(right)];
  return builder.isHot && representationOf(type) === 'string'
    ? binary(operator, expr`${builder.runtime(compareText)}(${first}, ${second})`, literal(0))
    : binary(operator, first, second);
}

/**
 * Emits AND or OR as a value. One true operand decides an OR, and one false operand an AND. If no operand decides, the
 * result is NULL if any of them was NULL.
 */
export function logicalValue(builder: ClassBuilder, node: Expression): Operand {
  if (!node.nullable) return { code: holds(builder, node) };
  const decidingValue = node.kind === 'Or';
  const sawNull = builder.temporary();
  const decides = node.args.map((arg) => {
    const { isNull, code } = builder.value(arg);
    const test = decidingValue ? code : negate(code);
    return isNull ? expr`${isNull} ? (${sawNull} = true, false) : ${test}` : test;
  });
  return builder.nullable(
    sequence([
      expr`${sawNull} = false`,
      expr`${any(decides)} ? ${decidingValue} : ${sawNull} ? null : ${!decidingValue}`,
    ]),
  );
}

/**
 * Emits `subject IN (…)`. The node holds the list's constants in `values`, and its other items after the subject in
 * `args`.
 */
export function membership(builder: ClassBuilder, node: InSet): Operand {
  const { values, args } = node;
  const [subject, ...variables] = args;
  if (variables.length > 0 && variables.length + values.length <= SHORT_LIST && subject.kind === 'Column') {
    const listed = values.length > 0 ? [{ ...node, args: [subject] }] : [];
    return builder.value(or([...listed, ...variables.map((item) => compare('=', subject, item))]));
  }
  const { isNull, code } = builder.value(subject);
  if (variables.length > 0) {
    const set = builder.once(node, () => {
      const items = variables.map((item) => orNull(builder.value(item)));
      const list =
        values.length > 0 ? expr`${builder.constant(values, 'values')}.concat([${items}])` : expr`[${items}]`;
      return builder.state('inList', expr`new Set(${list})`);
    });
    const found = expr`${set}.has(${code}) || (${set}.has(null) ? null : false)`;
    return builder.nullable(isNull ? expr`${isNull} ? null : ${found}` : found);
  }
  if (values.length > SHORT_LIST)
    return { code: expr`${builder.constant(new Set(values), 'inList')}.has(${code})`, isNull };
  const name = isSimple(code) ? code : builder.temporary();
  const tests = values.map((value, at) =>
    binary('===', at === 0 && name !== code ? expr`${name} = ${code}` : name, constantOf(builder, value)),
  );
  return { code: any(tests), isNull };
}
