import type { Plan } from '../../compiler/plan/nodes.js';
import type { ColumnSet } from '../../compiler/plan/properties.js';
import { js, type Code } from '../template.js';
import type { Consumer, Unit } from '../unit.js';
import { aggregate } from './aggregate.js';
import { join } from './join.js';
import { scan } from './scan.js';
import { recursive, setOperation, withTable } from './sets.js';
import { sort } from './sort.js';
import { inputRows, rowCount, tableFunction, values } from './sources.js';
import { filter, limit, project } from './streaming.js';
import { window } from './window.js';

/** The code that gives each row of a plan to a consumer. */
export function produce(unit: Unit, plan: Plan, needed: ColumnSet, consume: Consumer): Code {
  const loops = unit.counter(plan, 'loops');
  if (!loops) return operator(unit, plan, needed, consume);
  return js`${loops}++; ${operator(unit, plan, needed, () => js`${unit.counter(plan, 'rows')}++; ${consume()};`)};`;
}

function operator(unit: Unit, plan: Plan, needed: ColumnSet, consume: Consumer): Code {
  switch (plan.kind) {
    case 'Scan':
      return scan(unit, plan, consume);
    case 'Values':
      return values(unit, plan, consume);
    case 'InputRows':
      return inputRows(unit, plan, consume);
    case 'TableFunction':
      return tableFunction(unit, plan, consume);
    case 'RowCount':
      return rowCount(unit, plan, consume);
    case 'Reuse':
      return unit.pipeline(plan, unit.shared.get(plan.buffer)!.read(plan.columns, consume));
    case 'Filter':
      return filter(unit, plan, needed, consume);
    case 'Project':
      return project(unit, plan, needed, consume);
    case 'Join':
      return join(unit, plan, needed, consume);
    case 'Aggregate':
      return aggregate(unit, plan, consume);
    case 'Window':
      return window(unit, plan, needed, consume);
    case 'Sort':
      return sort(unit, plan, needed, consume);
    case 'Limit':
      return limit(unit, plan, needed, consume);
    case 'SetOperation':
      return setOperation(unit, plan, consume);
    case 'With':
      return withTable(unit, plan, needed, consume);
    case 'Recursive':
      return recursive(unit, plan, consume);
    case 'Result':
    case 'Write':
      throw new Error(`A ${plan.kind} can only be the root of a plan`);
  }
}
