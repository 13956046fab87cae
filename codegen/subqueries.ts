// Emits the subqueries that the optimizer has not turned into joins. Each becomes a method of the class. An
// uncorrelated one runs once, when first needed. A correlated one runs for each outer row, unless it is expensive: its
// result is then memoized for each distinct combination of the outer values that it refers to.
import { itemsOf } from '../compiler/plan/expressions.js';
import type { Expression, Plan, Subquery } from '../compiler/plan/nodes.js';
import {
  hasAtMostOneRow,
  NO_COLUMNS,
  planTraits,
  referencesOf,
  unionOf,
  VOLATILE,
} from '../compiler/plan/properties.js';
import { visitPlan } from '../compiler/plan/traverse.js';
import { RowSet } from '../runtime/execution/operators/row-set.js';
import { CachedValue, tooManyRows, ValueSet } from '../runtime/execution/operators/subquery-results.js';
import { representationOf } from '../runtime/types/index.js';
import { accountKeptString } from './buffer.js';
import { ANY_VALUE } from './key-parts.js';
import { BYTES_PER_KEY, KeyCoder } from './keys.js';
import { boundOf, orNull, type Operand } from './operand.js';
import { keepsRows } from './operators/accumulators.js';
import { sequence } from './syntax.js';
import { expr, js, type Code, type Js } from './template.js';
import type { ClassBuilder } from './class-builder.js';

/** An estimated cost in nanoseconds. A cheaper subquery runs about as fast as its result could be looked up. */
const WORTH_MEMOIZING = 400;

/** Emits a scalar, EXISTS or IN subquery. */
export function subquery(builder: ClassBuilder, node: Subquery): Operand {
  const { plan, form, args } = node;
  if (form === 'in') {
    const items = itemsOf(node);
    return builder.nullable(inSubquery(builder, plan, items, args.slice(items.length)));
  }
  const outer = [...referencesOf(node)].filter((id) => !builder.shared.get(id)?.isStable);
  let code = builder.method(
    'subquery',
    builder.repeating(outer.length > 0, () => bodyOf(builder, node)),
  );
  if (outer.length > 0 && keepsValues(plan)) code = expr`host.endRun(host.accountedBytes, ${code})`;
  if (outer.length === 0) {
    const cached = builder.once(node, () => builder.state('cached', expr`new ${builder.runtime(CachedValue)}()`));
    code = expr`${cached}.known ? ${cached}.value : ${cached}.keep(${code})`;
  } else if (
    outer.every((id) => builder.column(id)) &&
    (planTraits(plan) & VOLATILE) === 0 &&
    isExpensive(builder, plan)
  ) {
    const coder = builder.repeating(
      false,
      () =>
        new KeyCoder(
          builder,
          'arguments',
          // Only the ids of the outer columns are known here, and not their types.
          outer.map(() => ANY_VALUE),
          true,
        ),
    );
    const id = builder.temporary();
    const results = builder.state('results', expr`[]`);
    const key = coder.add(outer.map((column) => builder.column(column)!));
    code = expr`(${id} = ${key}) < ${results}.length ? ${results}[${id}] : ${results}[${id}] = ${code}`;
    builder.prologue.push(...coder.declare(), ...builder.watch(results, BYTES_PER_KEY * outer.length));
  }
  return form === 'exists' ? { code } : builder.nullable(code, boundOf(node.type));
}

/** Whether a plan may count strings or aggregated values against the memory limit, which each run must give back. */
function keepsValues(plan: Plan): boolean {
  let keeps = false;
  visitPlan(plan, (node) => {
    if (node.kind === 'Aggregate') keeps ||= node.aggregates.some(keepsRows);
    else keeps ||= ['Sort', 'Window', 'With', 'Recursive', 'SetOperation'].includes(node.kind);
  });
  return keeps;
}

/**
 * Whether one run is worth memoizing: it costs much, or it sorts or aggregates more than a few rows. A sort or
 * aggregate that is a hash join's invariant build side doesn't count, since it runs only once.
 */
function isExpensive(builder: ClassBuilder, plan: Plan): boolean {
  const blockingOperators = new Set<Plan>();
  visitPlan(plan, (node) => {
    if ((node.kind === 'Aggregate' || node.kind === 'Sort') && (node.input.estimate?.rows ?? 0) > 8)
      blockingOperators.add(node);
    else if (node.kind === 'Join' && node.keys && builder.isInvariant(node.right)) blockingOperators.delete(node.right);
  });
  return blockingOperators.size > 0 || (plan.estimate?.cost ?? 0) > WORTH_MEMOIZING;
}

/** Emits the body of the method for an EXISTS or scalar subquery. */
function bodyOf(builder: ClassBuilder, { plan, form, args: [value] }: Subquery): Code {
  if (form === 'exists') {
    return js`
      ${builder.produce(plan, NO_COLUMNS, () => js`return true;`)};
      return false;`;
  }
  const needed = referencesOf(value);
  if (hasAtMostOneRow(plan)) {
    const body = builder.produce(plan, needed, () => js`return ${orNull(builder.value(value))};`);
    return body.at(-1)?.type === 'ReturnStatement' ? body : js`${body}; return null;`;
  }
  const found = builder.local('found');
  const take = (): Code =>
    js`if (${found}.push(${orNull(builder.value(value))}) > 1) ${builder.runtime(tooManyRows)}();`;
  return js`
    const ${found} = [];
    ${builder.produce(plan, needed, take)};
    return ${found}[0] ?? null;`;
}

/**
 * Emits `(values) IN (SELECT items …)` for an uncorrelated plan, as true, false or `null`. The set is built on first use.
 */
export function inSubquery(
  builder: ClassBuilder,
  plan: Plan,
  items: readonly Expression[],
  values: readonly Expression[],
): Js {
  if (items.length === 1) return inValueSet(builder, plan, items[0], values[0]);
  const set = builder.state('inSubquery', expr`new ${builder.runtime(RowSet)}()`);
  const kept = (item: Expression): Js => orNull(accountKeptString(builder.value(item), item.type));
  const fill = builder.repeating(false, () =>
    builder.produce(plan, unionOf(...items.map(referencesOf)), () => js`${set}.add([${items.map(kept)}]);`),
  );
  const body = js`
    ${builder.watch(set, BYTES_PER_KEY * items.length)};
    ${fill};
    ${set}.built = true;`;
  const build = builder.method('subquery', body);
  const row = values.map((value) => orNull(builder.value(value)));
  return sequence([expr`${set}.built || ${build}`, expr`${set}.contains([${row}])`]);
}

function inValueSet(builder: ClassBuilder, plan: Plan, item: Expression, value: Expression): Js {
  const set = builder.state('inSubquery', expr`new ${builder.runtime(ValueSet)}()`);
  const fill = builder.repeating(false, () =>
    builder.produce(plan, referencesOf(item), () => js`${set}.add(${orNull(builder.value(item))});`),
  );
  const keys = expr`${set}.keys`;
  const watchText = representationOf(item.type) === 'string' ? js`${builder.watchText(keys)};` : [];
  const body = js`
    ${builder.watch(keys, BYTES_PER_KEY)};
    ${watchText};
    ${fill};
    ${set}.built = true;`;
  const build = builder.method('subquery', body);
  return sequence([expr`${set}.built || ${build}`, expr`${set}.contains(${orNull(builder.value(value))})`]);
}
