// Emits the operators that handle one row at a time and buffer nothing: Filter, Project and Limit. Each only wraps its
// consumer's code, so it fuses into the loop of its input.
import type * as ES from 'estree';
import { and, conjuncts } from '../../compiler/plan/expressions.js';
import type { Expression, Filter, Limit, Plan, Project } from '../../compiler/plan/nodes.js';
import {
  addReferences,
  columnsOf,
  overlaps,
  referencesOf,
  MAY_FAIL,
  traitsOf,
  VOLATILE,
  type ColumnSet,
} from '../../compiler/plan/properties.js';
import { forEachExpression } from '../../compiler/plan/traverse.js';
import { rowCountOf } from '../../runtime/execution/operators/limit.js';
import { markIfFresh } from '../buffer.js';
import { holds } from '../conditions.js';
import { copyUndivided } from '../fractions.js';
import { orNull } from '../operand.js';
import { breakTo, when } from '../syntax.js';
import { expr, js, literal, type Code, type Js } from '../template.js';
import type { Consumer, ClassBuilder } from '../class-builder.js';
import { scan } from './scan.js';

/** The columns that an operator needs from its input: those that its consumer needs, and those that it reads itself. */
export function requiredColumns(plan: Plan, needed: ColumnSet): ColumnSet {
  const ids = new Set(needed);
  forEachExpression(plan, (node) => addReferences(node, ids));
  return ids;
}

/**
 * Emits a Filter. A term that reads no column of the input, such as `? > 0`, is tested once, around the input's loop.
 */
export function filter(builder: ClassBuilder, node: Filter, needed: ColumnSet, consume: Consumer): Code {
  const { input } = node;
  const isOneTimeFilter = (term: Expression): boolean =>
    (traitsOf(term) & (VOLATILE | MAY_FAIL)) === 0 && !overlaps(referencesOf(term), columnsOf(input));
  const terms = conjuncts(node.predicate);
  const perRow = terms.filter((term) => !isOneTimeFilter(term));
  const test: Consumer = () =>
    perRow.length === 0 ? consume() : builder.annotate(node, when(holds(builder, and(perRow)), consume()));
  // A scan is told of its filter so that it can skip rows, except under EXPLAIN ANALYZE, where it must count them all.
  const rows =
    input.kind === 'Scan' && !builder.options.counters
      ? scan(builder, input, test, node)
      : builder.produce(input, requiredColumns(node, needed), test);
  return perRow.length === terms.length
    ? rows
    : builder.annotate(node, when(holds(builder, and(terms.filter(isOneTimeFilter))), rows));
}

export function project(builder: ClassBuilder, node: Project, needed: ColumnSet, consume: Consumer): Code {
  return builder.produce(node.input, requiredColumns(node, needed), () => {
    const code: ES.Statement[] = [];
    const bindings = node.computed.map(({ column, value }) => {
      const operand = builder.value(value);
      return [column.id, markIfFresh(copyUndivided(builder, operand, column.name, code), operand, value.type)] as const;
    });
    return [...builder.annotate(node, code), ...builder.withColumns(bindings, consume)];
  });
}

/** Emits the number of rows that a LIMIT or OFFSET stands for. */
export function countOf(builder: ClassBuilder, node: Expression, clause: 'LIMIT' | 'OFFSET'): Js {
  return node.kind === 'Constant'
    ? literal(rowCountOf(node.value, clause))
    : expr`${builder.runtime(rowCountOf)}(${orNull(builder.value(node))}, ${clause})`;
}

/** Emits LIMIT and OFFSET as two countdowns. At the limit, a labelled `break` leaves all of the input's loops. */
export function limit(builder: ClassBuilder, node: Limit, needed: ColumnSet, consume: Consumer): Code {
  const { offset, count } = node;
  const [toSkip, wanted, done] = [
    offset && builder.local('toSkip'),
    count && builder.local('wanted'),
    builder.names.fresh('enough'),
  ];
  const rows = builder.produce(node.input, needed, () => {
    let take = consume();
    if (wanted) {
      const stop = js`
        if (--${wanted} === 0) {
          ${breakTo(done)};
        }`;
      take = [...take, ...builder.annotate(node, stop, 'stop')];
    }
    return toSkip ? builder.annotate(node, when(expr`${toSkip} > 0`, js`${toSkip}--;`, take), 'skip') : take;
  });
  const skipping = offset ? js`let ${toSkip} = ${countOf(builder, offset, 'OFFSET')};` : [];
  if (!count) return builder.annotate(node, [...skipping, ...rows]);
  return builder.annotate(
    node,
    js`
      ${skipping};
      let ${wanted} = ${countOf(builder, count, 'LIMIT')};
      ${done}: if (${wanted} > 0) {
        ${rows};
      }`,
  );
}
