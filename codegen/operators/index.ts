import type { Plan } from '../../compiler/plan/nodes.js';
import type { ColumnSet } from '../../compiler/plan/properties.js';
import { js, type Code } from '../template.js';
import type { Consumer, ClassBuilder } from '../class-builder.js';
import { aggregate } from './aggregate.js';
import { join } from './join.js';
import { scan } from './scan.js';
import { recursive, setOperation, withTable } from './sets.js';
import { sort } from './sort.js';
import { inputRows, rowCount, tableFunction, values } from './sources.js';
import { filter, limit, project } from './streaming.js';
import { window } from './window.js';

/** The code that gives each row of a plan to a consumer. */
export function produce(builder: ClassBuilder, plan: Plan, needed: ColumnSet, consume: Consumer): Code {
  const loops = builder.counter(plan, 'loops');
  if (!loops) return operator(builder, plan, needed, consume);
  return js`${loops}++; ${operator(builder, plan, needed, () => js`${builder.counter(plan, 'rows')}++; ${consume()};`)};`;
}

function operator(builder: ClassBuilder, plan: Plan, needed: ColumnSet, consume: Consumer): Code {
  switch (plan.kind) {
    case 'Scan':
      return scan(builder, plan, consume);
    case 'Values':
      return values(builder, plan, consume);
    case 'InputRows':
      return inputRows(builder, plan, consume);
    case 'TableFunction':
      return tableFunction(builder, plan, consume);
    case 'RowCount':
      return rowCount(builder, plan, consume);
    case 'Reuse':
      return builder.pipeline(plan, builder.shared.get(plan.buffer)!.read(plan.columns, consume));
    case 'Filter':
      return filter(builder, plan, needed, consume);
    case 'Project':
      return project(builder, plan, needed, consume);
    case 'Join':
      return join(builder, plan, needed, consume);
    case 'Aggregate':
      return aggregate(builder, plan, consume);
    case 'Window':
      return window(builder, plan, needed, consume);
    case 'Sort':
      return sort(builder, plan, needed, consume);
    case 'Limit':
      return limit(builder, plan, needed, consume);
    case 'SetOperation':
      return setOperation(builder, plan, consume);
    case 'With':
      return withTable(builder, plan, needed, consume);
    case 'Recursive':
      return recursive(builder, plan, consume);
    case 'Result':
    case 'Write':
      throw new Error(`A ${plan.kind} can only be the root of a plan`);
  }
}
