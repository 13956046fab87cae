// Emits a scalar expression as an `Operand`. This file dispatches on the kind of node, and handles CASE, COALESCE and
// the small kinds itself. Emitters reach it through `ClassBuilder.value`.
import type { Case, Expression, HostValue, Let } from '../compiler/plan/nodes.js';
import { passOnOverflow } from '../runtime/execution/operators/tentative-filter.js';
import type { Exact } from '../runtime/types/index.js';
import { call } from './calls.js';
import { comparison, logicalValue, constantOf, holds, membership } from './conditions.js';
import { chooseFraction, constantFraction } from './fractions.js';
import { boundOf, orNull, variable, type Operand } from './operand.js';
import { input, parameter } from './parameters.js';
import { any, FALSE, negate, NULL, sequence, TRUE } from './syntax.js';
import { expr, js, type Js } from './template.js';
import type { ClassBuilder } from './class-builder.js';

/**
 * A CASE or COALESCE with more branches is emitted flat, as the printer and V8 both recurse into nested conditionals.
 */
const MAX_NESTED_BRANCHES = 24;

export function expression(builder: ClassBuilder, node: Expression): Operand {
  switch (node.kind) {
    case 'Column': {
      const operand = builder.column(node.id);
      if (!operand) throw new Error(`Column ${node.name} is not available where it is used`);
      return operand;
    }
    case 'Constant': {
      const { value } = node;
      if (value === null) return { code: NULL, isNull: TRUE, boxed: NULL, bound: 0 };
      const fraction = node.type.guardDigits === undefined ? undefined : constantFraction(value as Exact, node.type);
      const bound = typeof value === 'number' ? Math.abs(value) : undefined;
      return { code: constantOf(builder, value), bound, fraction };
    }
    case 'Parameter':
      return parameter(builder, node);
    case 'Input':
      return input(builder, node);
    case 'Call':
      return call(builder, node);
    case 'Compare':
      return comparison(builder, node);
    case 'And':
    case 'Or':
      return logicalValue(builder, node);
    case 'Not': {
      const { isNull, code } = builder.value(node.args[0]);
      return { code: negate(code), isNull };
    }
    case 'IsNull':
      return { code: builder.value(node.args[0]).isNull ?? FALSE };
    case 'Tentative': {
      const test = holds(builder, node.args[0]);
      const error = builder.names.fresh('error');
      // The test is a method, because `try` is a statement and an expression is needed here.
      const body = js`
        try {
          return ${test};
        } catch (${error}) {
          return ${builder.runtime(passOnOverflow)}(${error});
        }`;
      return { code: builder.method('mayPass', body) };
    }
    case 'InSet':
      return membership(builder, node);
    case 'Case':
      return caseExpression(builder, node);
    case 'Coalesce': {
      const operands = node.args.map((arg) => builder.value(arg));
      const branches = operands.slice(0, -1).map(({ isNull, code, bound, fraction }) => ({
        test: isNull ? negate(isNull) : TRUE,
        result: { code, bound, fraction },
      }));
      return firstMatch(builder, branches, operands[operands.length - 1]);
    }
    case 'Let':
      return letExpression(builder, node);
    case 'Host':
      return hostValue(builder, node);
    case 'Subquery':
      return builder.value(node);
  }
}

/** Emits CASE, whose arguments are pairs of a condition and a result, and then the ELSE result. */
function caseExpression(builder: ClassBuilder, { args }: Case): Operand {
  const branches = [];
  for (let at = 0; at + 1 < args.length; at += 2)
    branches.push({ test: holds(builder, args[at]), result: builder.value(args[at + 1]) });
  return firstMatch(builder, branches, builder.value(args[args.length - 1]));
}

/** Emits the result of the first branch whose test is true, or else `otherwise`. */
function firstMatch(
  builder: ClassBuilder,
  branches: readonly { test: Js; result: Operand }[],
  otherwise: Operand,
): Operand {
  const results = [...branches.map((branch) => branch.result), otherwise];
  const fraction = results.find((result) => result.fraction)?.fraction;
  if (fraction)
    return chooseFraction(builder, fraction.scale, (numeratorOf) => {
      const numerators = branches.map(({ test, result }) => ({ test, result: numeratorOf(result) }));
      return firstMatch(builder, numerators, numeratorOf(otherwise));
    });
  const bound = results.reduce<number | undefined>(
    (most, result) => (most === undefined || result.bound === undefined ? undefined : Math.max(most, result.bound)),
    0,
  );
  let code: Js;
  if (branches.length <= MAX_NESTED_BRANCHES)
    code = branches.reduceRight(
      (rest, { test, result }) => expr`${test} ? ${orNull(result)} : ${rest}`,
      orNull(otherwise),
    );
  else {
    const chosen = builder.temporary();
    const attempts = branches.map(({ test, result }) => expr`${test} && (${chosen} = ${orNull(result)}, true)`);
    code = expr`${any(attempts)} ? ${chosen} : ${orNull(otherwise)}`;
  }
  return results.some((result) => result.isNull) ? builder.nullable(code, bound) : { code, bound };
}

/**
 * Emits a Let: it evaluates each of the first arguments once into a temporary, and then the last, which refers to them.
 */
function letExpression(builder: ClassBuilder, { columns, args }: Let): Operand {
  const names = columns.map(() => builder.temporary());
  const bindings = columns.map(
    (column, at) => [column.id, variable(names[at], column.nullable, boundOf(column.type))] as const,
  );
  const operands = builder.withColumns(bindings, () => args.map((arg) => builder.value(arg)));
  const body = operands[columns.length];
  const code = sequence([...names.map((name, at) => expr`${name} = ${orNull(operands[at])}`), orNull(body)]);
  return body.isNull ? builder.nullable(code, body.bound) : { code, bound: body.bound };
}

/** Emits a value that the connection supplies, such as the current time or a sequence's next value. */
function hostValue(builder: ClassBuilder, { member, argument, args, type, nullable }: HostValue): Operand {
  switch (member) {
    case 'now':
      return builder.once(member, () => variable(builder.state('now', expr`host.now()`), false));
    case 'transactionStart':
      return builder.once(member, () => variable(builder.state('begun', expr`host.transactionStart()`), false));
    case 'lastIdentity':
      return builder.once(member, () => variable(builder.state('lastIdentity', expr`host.lastIdentity()`), true));
    case 'nextValue':
      return { code: expr`host.nextValue(${builder.constant(argument, 'sequence')})`, bound: boundOf(type) };
    case 'currentValue':
      return { code: expr`host.drawn.current(${builder.constant(argument, 'sequence')})` };
    case 'lastValue':
      return { code: expr`host.drawn.last()` };
    case 'setValue': {
      const values = args.map((arg) => orNull(builder.value(arg)));
      const code = expr`host.setValue(${builder.constant(argument, 'sequence')}, ${values})`;
      return nullable ? builder.nullable(code, undefined) : { code };
    }
    case 'nextIdentity':
      return { code: expr`host.nextIdentity(${builder.constant(argument, 'identity')})`, bound: boundOf(type) };
    case 'currentRow':
      return { code: expr`host.currentRow(${argument as string})` };
  }
}
