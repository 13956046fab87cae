import { compare, or } from '../compiler/plan/expressions.js';
import type { Compare, Expression, InSet } from '../compiler/plan/nodes.js';
import { compareText } from '../runtime/types/sorting.js';
import { learn, PASSED } from '../runtime/execution/operators/support.js';
import { DICTIONARY_CODES } from '../runtime/storage/dictionary.js';
import { representationOf, type SqlType, type Value } from '../runtime/types/index.js';
import { anyNull, noNull, orNull, type Operand } from './operand.js';
import { codeOf, soleTextOf, storedEquals } from './stored-columns.js';
import { all, any, binary, isSimple, negate, sequence } from './syntax.js';
import { expr, literal, type Js, type Name } from './template.js';
import type { ClassBuilder } from './class-builder.js';

/** Up to this many values are compared one by one. */
const SHORT_LIST = 8;
const LONGEST_LITERAL = 200;

export function constantOf(builder: ClassBuilder, value: Value): Js {
  return typeof value === 'string' && value.length > LONGEST_LITERAL ? builder.constant(value, 'text') : literal(value);
}

/** Code that is true where the condition has the outcome, and false where it has the other or is NULL. */
export function holds(builder: ClassBuilder, node: Expression, outcome = true): Js {
  return byDictionary(builder, node, outcome) ?? evaluate(builder, node, outcome, holds);
}

function evaluate(builder: ClassBuilder, node: Expression, outcome: boolean, each: typeof holds): Js {
  if (node.kind === 'Not') return each(builder, node.args[0], !outcome);
  if (node.kind === 'And' || node.kind === 'Or')
    return ((node.kind === 'And') === outcome ? all : any)(node.args.map((arg) => each(builder, arg, outcome)));
  const operand = builder.value(node);
  if (operand.isNull && operand.whole) return binary('===', operand.whole, literal(outcome));
  return all([noNull([operand]), outcome ? operand.code : negate(operand.code)]);
}

const directly: typeof holds = (builder, node, outcome = true) => evaluate(builder, node, outcome, directly);

const outcomeArrays = (builder: ClassBuilder): Map<Expression, Name> => builder.once(outcomeArrays, () => new Map());

/** Where the code last made for a condition notes whether each dictionary code meets it, if it does so. */
export const outcomesOf = (builder: ClassBuilder, node: Expression): Name | undefined =>
  outcomeArrays(builder).get(node);

/** A test of one string column is made once for each entry of its dictionary. */
function byDictionary(builder: ClassBuilder, node: Expression, outcome: boolean): Js | undefined {
  const column = node.kind === 'IsNull' || node.kind === 'And' ? undefined : soleTextOf(builder, node);
  const code = column && codeOf(builder, column);
  if (!code) return undefined;
  const outcomes = builder.state('outcomes', expr`new Uint8Array(${DICTIONARY_CODES})`);
  if (outcome) outcomeArrays(builder).set(node, outcomes);
  const known = expr`${outcomes}[${code}] || ${builder.runtime(learn)}(${outcomes}, ${code}, ${directly(builder, node, outcome)})`;
  return binary('===', known, literal(PASSED));
}

export function comparison(builder: ClassBuilder, { operator, args }: Compare): Operand {
  const [left, right] = args.map((arg) => builder.value(arg));
  if (operator === 'IS' || operator === 'IS NOT')
    return { code: binary(operator === 'IS' ? '===' : '!==', orNull(left), orNull(right)) };
  const isNull = anyNull([left, right]);
  if (operator !== '=' && operator !== '<>')
    return { code: inOrder(builder, args[0].type, operator, left.code, right.code), isNull };
  const equals = storedEquals(builder, left, right);
  if (equals) return { code: operator === '=' ? equals : negate(equals), isNull };
  return { code: binary(operator === '=' ? '===' : '!==', left.code, right.code), isNull };
}

/** Compares two values of a type, neither of them NULL. */
export function inOrder(
  builder: ClassBuilder,
  type: SqlType,
  operator: '<' | '<=' | '>' | '>=',
  left: Js,
  right: Js,
): Js {
  return builder.isHot && representationOf(type) === 'string'
    ? binary(operator, expr`${builder.runtime(compareText)}(${left}, ${right})`, literal(0))
    : binary(operator, left, right);
}

/** AND or OR as a value with three outcomes. */
export function connective(builder: ClassBuilder, node: Expression): Operand {
  if (!node.nullable) return { code: holds(builder, node) };
  const decisive = node.kind === 'Or';
  const sawNull = builder.temporary();
  const decides = node.args.map((arg) => {
    const { isNull, code } = builder.value(arg);
    const test = decisive ? code : negate(code);
    return isNull ? expr`${isNull} ? (${sawNull} = true, false) : ${test}` : test;
  });
  return builder.nullable(
    sequence([expr`${sawNull} = false`, expr`${any(decides)} ? ${decisive} : ${sawNull} ? null : ${!decisive}`]),
  );
}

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
      return builder.state(
        'listed',
        expr`new Set(${values.length > 0 ? expr`${builder.constant(values, 'values')}.concat([${items}])` : expr`[${items}]`})`,
      );
    });
    const found = expr`${set}.has(${code}) || (${set}.has(null) ? null : false)`;
    return builder.nullable(isNull ? expr`${isNull} ? null : ${found}` : found);
  }
  if (values.length > SHORT_LIST)
    return { code: expr`${builder.constant(new Set(values), 'listed')}.has(${code})`, isNull };
  const name = isSimple(code) ? code : builder.temporary();
  const tests = values.map((value, at) =>
    binary('===', at === 0 && name !== code ? expr`${name} = ${code}` : name, constantOf(builder, value)),
  );
  return { code: any(tests), isNull };
}
