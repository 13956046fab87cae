import type { Expression, Plan, Subquery } from '../compiler/plan/nodes.js';
import { hasAtMostOneRow, NO_COLUMNS, planTraits, referencesOf, VOLATILE } from '../compiler/plan/properties.js';
import { visitPlan } from '../compiler/plan/traverse.js';
import { CachedValue, tooManyRows, ValueSet } from '../runtime/execution/operators/subquery-results.js';
import { BYTES_PER_KEY, KeyCoder } from './keys.js';
import { boundOf, orNull, type Operand } from './operand.js';
import { sequence } from './syntax.js';
import { expr, js, type Code, type Js } from './template.js';
import type { ClassBuilder } from './class-builder.js';

/** A run that costs less than this is no dearer than looking its result up. */
const WORTH_REMEMBERING = 400;

/** A subquery is a method. An uncorrelated one runs once, and a dear one once for each value of what it refers to. */
export function subquery(builder: ClassBuilder, node: Subquery): Operand {
  const { plan, form, args } = node;
  if (form === 'in') return builder.nullable(among(builder, plan, args[0], args[1]));
  const outer = [...referencesOf(node)].filter((id) => !builder.shared.get(id)?.isStable);
  let code = builder.method(
    'subquery',
    builder.repeating(outer.length > 0, () => bodyOf(builder, node)),
  );
  if (outer.length === 0) {
    const once = builder.once(node, () => builder.state('once', expr`new ${builder.runtime(CachedValue)}()`));
    code = expr`${once}.known ? ${once}.value : ${once}.keep(${code})`;
  } else if (outer.every((id) => builder.column(id)) && (planTraits(plan) & VOLATILE) === 0 && isDear(builder, plan)) {
    const coder = builder.repeating(
      false,
      () =>
        new KeyCoder(
          builder,
          'arguments',
          outer.map(() => ({ isInt: false })),
          true,
        ),
    );
    const [id, results] = [builder.temporary(), builder.state('results', expr`[]`)];
    code = expr`(${id} = ${coder.add(outer.map((column) => builder.column(column)!))}) < ${results}.length ? ${results}[${id}] : ${results}[${id}] = ${code}`;
    builder.prologue.push(...coder.declare(), ...builder.watch(results, BYTES_PER_KEY * outer.length));
  }
  return form === 'exists' ? { code } : builder.nullable(code, boundOf(node.type));
}

/** What a hash join builds only once doesn't count. */
function isDear(builder: ClassBuilder, plan: Plan): boolean {
  const digests = new Set<Plan>();
  visitPlan(plan, (node) => {
    if ((node.kind === 'Aggregate' || node.kind === 'Sort') && (node.input.estimate?.rows ?? 0) > 8) digests.add(node);
    else if (node.kind === 'Join' && node.keys && builder.isInvariant(node.right)) digests.delete(node.right);
  });
  return digests.size > 0 || (plan.estimate?.cost ?? 0) > WORTH_REMEMBERING;
}

function bodyOf(builder: ClassBuilder, { plan, form, args: [value] }: Subquery): Code {
  if (form === 'exists') return js`${builder.produce(plan, NO_COLUMNS, () => js`return true;`)}; return false;`;
  const needed = referencesOf(value);
  if (hasAtMostOneRow(plan)) {
    const body = builder.produce(plan, needed, () => js`return ${orNull(builder.value(value))};`);
    return body.at(-1)?.type === 'ReturnStatement' ? body : js`${body}; return null;`;
  }
  const found = builder.local('found');
  const take = (): Code =>
    js`if (${found}.push(${orNull(builder.value(value))}) > 1) ${builder.runtime(tooManyRows)}();`;
  return js`const ${found} = []; ${builder.produce(plan, needed, take)}; return ${found}[0] ?? null;`;
}

/** Whether a value is among those of an uncorrelated plan, with three outcomes. */
export function among(builder: ClassBuilder, plan: Plan, item: Expression, value: Expression): Js {
  const set = builder.state('among', expr`new ${builder.runtime(ValueSet)}()`);
  const fill = builder.repeating(false, () =>
    builder.produce(plan, referencesOf(item), () => js`${set}.add(${orNull(builder.value(item))});`),
  );
  const build = builder.method(
    'subquery',
    js`${builder.watch(expr`${set}.keys`, BYTES_PER_KEY)}; ${fill}; ${set}.built = true;`,
  );
  return sequence([expr`${set}.built || ${build}`, expr`${set}.contains(${orNull(builder.value(value))})`]);
}
