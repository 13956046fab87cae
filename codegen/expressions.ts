import type { Case, Expression, HostValue, Let } from '../compiler/plan/nodes.js';
import { forgiveOverflow } from '../runtime/operators/support.js';
import { call } from './calls.js';
import { comparison, connective, constantOf, holds, membership } from './conditions.js';
import { boundOf, orNull, variable, type Operand } from './operand.js';
import { input, parameter } from './parameters.js';
import { any, FALSE, negate, NULL, sequence, TRUE } from './syntax.js';
import { expr, js, type Js } from './template.js';
import type { Unit } from './unit.js';

/** A longer CASE or COALESCE is a flat list, as the printer and V8 both recurse into nested conditionals. */
const MOST_NESTED = 24;

export function expression(unit: Unit, node: Expression): Operand {
  switch (node.kind) {
    case 'Column': {
      const operand = unit.column(node.id);
      if (!operand) throw new Error(`Column ${node.name} is not available where it is used`);
      return operand;
    }
    case 'Constant': {
      const { value } = node;
      if (value === null) return { code: NULL, isNull: TRUE, whole: NULL, bound: 0 };
      return { code: constantOf(unit, value), bound: typeof value === 'number' ? Math.abs(value) : undefined };
    }
    case 'Parameter':
      return parameter(unit, node);
    case 'Input':
      return input(unit, node);
    case 'Call':
      return call(unit, node);
    case 'Compare':
      return comparison(unit, node);
    case 'And':
    case 'Or':
      return connective(unit, node);
    case 'Not': {
      const { isNull, code } = unit.value(node.args[0]);
      return { code: negate(code), isNull };
    }
    case 'IsNull':
      return { code: unit.value(node.args[0]).isNull ?? FALSE };
    case 'Tentative': {
      const test = holds(unit, node.args[0]);
      const error = unit.names.fresh('error');
      return {
        code: unit.method(
          'mayPass',
          js`try { return ${test}; } catch (${error}) { return ${unit.runtime(forgiveOverflow)}(${error}); }`,
        ),
      };
    }
    case 'InSet':
      return membership(unit, node);
    case 'Case':
      return choice(unit, node);
    case 'Coalesce': {
      const operands = node.args.map((arg) => unit.value(arg));
      const branches = operands
        .slice(0, -1)
        .map(({ isNull, code, bound }) => ({ test: isNull ? negate(isNull) : TRUE, result: { code, bound } }));
      return firstOf(unit, branches, operands[operands.length - 1]);
    }
    case 'Let':
      return steps(unit, node);
    case 'Host':
      return hostValue(unit, node);
    case 'Subquery':
      return unit.value(node);
  }
}

function choice(unit: Unit, { args }: Case): Operand {
  const branches = [];
  for (let at = 0; at + 1 < args.length; at += 2)
    branches.push({ test: holds(unit, args[at]), result: unit.value(args[at + 1]) });
  return firstOf(unit, branches, unit.value(args[args.length - 1]));
}

function firstOf(unit: Unit, branches: readonly { test: Js; result: Operand }[], otherwise: Operand): Operand {
  const results = [...branches.map((branch) => branch.result), otherwise];
  const bound = results.reduce<number | undefined>(
    (most, result) => (most === undefined || result.bound === undefined ? undefined : Math.max(most, result.bound)),
    0,
  );
  let code: Js;
  if (branches.length <= MOST_NESTED)
    code = branches.reduceRight(
      (rest, { test, result }) => expr`${test} ? ${orNull(result)} : ${rest}`,
      orNull(otherwise),
    );
  else {
    const chosen = unit.temporary();
    code = expr`${any(branches.map(({ test, result }) => expr`${test} && (${chosen} = ${orNull(result)}, true)`))} ? ${chosen} : ${orNull(otherwise)}`;
  }
  return results.some((result) => result.isNull) ? unit.nullable(code, bound) : { code, bound };
}

function steps(unit: Unit, { columns, args }: Let): Operand {
  const names = columns.map(() => unit.temporary());
  const bindings = columns.map(
    (column, at) => [column.id, variable(names[at], column.nullable, boundOf(column.type))] as const,
  );
  const operands = unit.withColumns(bindings, () => args.map((arg) => unit.value(arg)));
  const body = operands[columns.length];
  const code = sequence([...names.map((name, at) => expr`${name} = ${orNull(operands[at])}`), orNull(body)]);
  return body.isNull ? unit.nullable(code, body.bound) : { code, bound: body.bound };
}

function hostValue(unit: Unit, { member, argument, type }: HostValue): Operand {
  switch (member) {
    case 'now':
      return unit.once(member, () => variable(unit.state('now', expr`host.now()`), false));
    case 'lastIdentity':
      return unit.once(member, () => variable(unit.state('lastIdentity', expr`host.lastIdentity()`), true));
    case 'nextValue':
      return { code: expr`host.nextValue(${unit.constant(argument, 'sequence')})`, bound: boundOf(type) };
    case 'nextIdentity':
      return { code: expr`host.nextIdentity(${unit.constant(argument, 'identity')})`, bound: boundOf(type) };
    case 'currentRow':
      return { code: expr`host.currentRow(${argument as string})` };
  }
}
