import type * as ES from 'estree';
import { and, conjuncts } from '../../compiler/plan/expressions.js';
import type { Expression, Filter, Limit, Plan, Project } from '../../compiler/plan/nodes.js';
import {
  addReferences,
  columnsOf,
  overlaps,
  referencesOf,
  RISKY,
  traitsOf,
  VOLATILE,
  type ColumnSet,
} from '../../compiler/plan/properties.js';
import { forEachExpression } from '../../compiler/plan/traverse.js';
import { rowCountOf } from '../../runtime/operators/support.js';
import { holds } from '../conditions.js';
import { orNull } from '../operand.js';
import { exit, when } from '../syntax.js';
import { expr, js, literal, type Code, type Js } from '../template.js';
import type { Consumer, Unit } from '../unit.js';
import { scan } from './scan.js';

/** What an operator needs of its input: what its consumer does, and what it reads itself. */
export function alsoNeeding(plan: Plan, needed: ColumnSet): ColumnSet {
  const ids = new Set(needed);
  forEachExpression(plan, (node) => addReferences(node, ids));
  return ids;
}

export function filter(unit: Unit, node: Filter, needed: ColumnSet, consume: Consumer): Code {
  const { input } = node;
  const isGate = (term: Expression): boolean =>
    (traitsOf(term) & (VOLATILE | RISKY)) === 0 && !overlaps(referencesOf(term), columnsOf(input));
  const terms = conjuncts(node.predicate);
  const perRow = terms.filter((term) => !isGate(term));
  const test: Consumer = () =>
    perRow.length === 0 ? consume() : unit.mark(node, when(holds(unit, and(perRow)), consume()));
  // An instrumented scan must count all its rows, so it passes over no segment.
  const rows =
    input.kind === 'Scan' && !unit.options.counters
      ? scan(unit, input, test, node)
      : unit.produce(input, alsoNeeding(node, needed), test);
  return perRow.length === terms.length ? rows : unit.mark(node, when(holds(unit, and(terms.filter(isGate))), rows));
}

export function project(unit: Unit, node: Project, needed: ColumnSet, consume: Consumer): Code {
  return unit.produce(node.input, alsoNeeding(node, needed), () => {
    const code: ES.Statement[] = [];
    const bindings = node.computed.map(
      ({ column, value }) => [column.id, unit.copy(unit.value(value), column.name, code)] as const,
    );
    return [...unit.mark(node, code), ...unit.withColumns(bindings, consume)];
  });
}

export function countOf(unit: Unit, node: Expression, clause: 'LIMIT' | 'OFFSET'): Js {
  return node.kind === 'Constant'
    ? literal(rowCountOf(node.value, clause))
    : expr`${unit.runtime(rowCountOf)}(${orNull(unit.value(node))}, ${clause})`;
}

export function limit(unit: Unit, node: Limit, needed: ColumnSet, consume: Consumer): Code {
  const { offset, count } = node;
  const [toSkip, wanted, done] = [
    offset && unit.local('toSkip'),
    count && unit.local('wanted'),
    unit.names.fresh('enough'),
  ];
  const rows = unit.produce(node.input, needed, () => {
    const take = wanted
      ? js`${consume()}; ${unit.mark(node, js`if (--${wanted} === 0) { ${exit(done)}; }`, 'stop')};`
      : consume();
    return toSkip ? unit.mark(node, when(expr`${toSkip} > 0`, js`${toSkip}--;`, take), 'skip') : take;
  });
  const skipping = offset ? js`let ${toSkip} = ${countOf(unit, offset, 'OFFSET')};` : [];
  if (!count) return unit.mark(node, [...skipping, ...rows]);
  return unit.mark(
    node,
    js`${skipping}; let ${wanted} = ${countOf(unit, count, 'LIMIT')}; ${done}: if (${wanted} > 0) { ${rows}; }`,
  );
}
