import type { Expression, Plan, Subquery } from '../compiler/plan/nodes.js';
import { hasAtMostOneRow, NO_COLUMNS, planTraits, referencesOf, VOLATILE } from '../compiler/plan/properties.js';
import { visitPlan } from '../compiler/plan/traverse.js';
import { Once, tooManyRows, ValueSet } from '../runtime/operators/support.js';
import { BYTES_PER_KEY, KeyCoder } from './keys.js';
import { boundOf, orNull, type Operand } from './operand.js';
import { sequence } from './syntax.js';
import { expr, js, type Code, type Js } from './template.js';
import type { Unit } from './unit.js';

/** A run that costs less than this is no dearer than looking its result up. */
const WORTH_REMEMBERING = 400;

/** A subquery is a method. An uncorrelated one runs once, and a dear one once for each value of what it refers to. */
export function subquery(unit: Unit, node: Subquery): Operand {
  const { plan, form, args } = node;
  if (form === 'in') return unit.nullable(among(unit, plan, args[0], args[1]));
  const outer = [...referencesOf(node)].filter((id) => !unit.shared.get(id)?.isStable);
  let code = unit.method(
    'subquery',
    unit.repeating(outer.length > 0, () => bodyOf(unit, node)),
  );
  if (outer.length === 0) {
    const once = unit.once(node, () => unit.state('once', expr`new ${unit.runtime(Once)}()`));
    code = expr`${once}.known ? ${once}.value : ${once}.keep(${code})`;
  } else if (outer.every((id) => unit.column(id)) && (planTraits(plan) & VOLATILE) === 0 && isDear(unit, plan)) {
    const coder = unit.repeating(
      false,
      () =>
        new KeyCoder(
          unit,
          'arguments',
          outer.map(() => ({ isInt: false })),
          true,
        ),
    );
    const [id, results] = [unit.temporary(), unit.state('results', expr`[]`)];
    code = expr`(${id} = ${coder.add(outer.map((column) => unit.column(column)!))}) < ${results}.length ? ${results}[${id}] : ${results}[${id}] = ${code}`;
    unit.prologue.push(...coder.declare(), ...unit.watch(results, BYTES_PER_KEY * outer.length));
  }
  return form === 'exists' ? { code } : unit.nullable(code, boundOf(node.type));
}

/** What a hash join builds only once doesn't count. */
function isDear(unit: Unit, plan: Plan): boolean {
  const digests = new Set<Plan>();
  visitPlan(plan, (node) => {
    if ((node.kind === 'Aggregate' || node.kind === 'Sort') && (node.input.estimate?.rows ?? 0) > 8) digests.add(node);
    else if (node.kind === 'Join' && node.keys && unit.isInvariant(node.right)) digests.delete(node.right);
  });
  return digests.size > 0 || (plan.estimate?.cost ?? 0) > WORTH_REMEMBERING;
}

function bodyOf(unit: Unit, { plan, form, args: [value] }: Subquery): Code {
  if (form === 'exists') return js`${unit.produce(plan, NO_COLUMNS, () => js`return true;`)}; return false;`;
  const needed = referencesOf(value);
  if (hasAtMostOneRow(plan)) {
    const body = unit.produce(plan, needed, () => js`return ${orNull(unit.value(value))};`);
    return body.at(-1)?.type === 'ReturnStatement' ? body : js`${body}; return null;`;
  }
  const found = unit.local('found');
  const take = (): Code => js`if (${found}.push(${orNull(unit.value(value))}) > 1) ${unit.runtime(tooManyRows)}();`;
  return js`const ${found} = []; ${unit.produce(plan, needed, take)}; return ${found}[0] ?? null;`;
}

/** Whether a value is among those of an uncorrelated plan, with three outcomes. */
export function among(unit: Unit, plan: Plan, item: Expression, value: Expression): Js {
  const set = unit.state('among', expr`new ${unit.runtime(ValueSet)}()`);
  const fill = unit.repeating(false, () =>
    unit.produce(plan, referencesOf(item), () => js`${set}.add(${orNull(unit.value(item))});`),
  );
  const build = unit.method(
    'subquery',
    js`${unit.watch(expr`${set}.keys`, BYTES_PER_KEY)}; ${fill}; ${set}.built = true;`,
  );
  return sequence([expr`${set}.built || ${build}`, expr`${set}.contains(${orNull(unit.value(value))})`]);
}
