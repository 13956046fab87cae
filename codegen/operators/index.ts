// Generates the code of a plan by produce/consume (Neumann, "Efficiently Compiling Efficient Query Plans for Modern
// Hardware"). To produce an operator's rows, its emitter produces those of its input, and passes a consumer: a callback
// that returns the code for one input row. The callbacks run now, at compile time, so a scan, its filters and its join
// probes fuse into one loop, a pipeline. For `SELECT name FROM t WHERE qty > 5`, in outline:
//
//   for (let row = 0; row < count; row++)      the Scan, which calls the Filter's consumer,
//     if (qty[row] > 5)                        which calls the Result's consumer
//       rows.push({ name: name.at(row) });
//
// A sort, an aggregate or a hash join's build side ends a pipeline: it buffers its input, and starts a new loop.
//
// Invariants:
//   1. A row's columns are bound (`ClassBuilder.withColumns`) only while its consumer is being called.
//   2. `needed` lists every column that the consumer will read. An operator that buffers rows keeps no others.
//   3. A consumer may be called more than once, as by each branch of a UNION ALL, so it takes fresh names each time.
//   4. A consumer's code may run any number of times, and code may follow it. It skips a row with `if`, never with
//      `continue`, and stops early only by `return` or by a `break` to a label.
//   5. Whatever a declaration depends on is generated before it. So emitters generate their loops first, and their
//      state last, although the state comes first in the emitted code.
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

/**
 * Emits the code that runs the consumer's code for each row of a plan. For EXPLAIN ANALYZE it also counts loops and
 * rows.
 */
export function produce(builder: ClassBuilder, plan: Plan, needed: ColumnSet, consume: Consumer): Code {
  const loops = builder.counter(plan, 'loops');
  if (!loops) return operator(builder, plan, needed, consume);
  const countAndConsume: Consumer = () => js`
    ${builder.counter(plan, 'rows')}++;
    ${consume()};`;
  return js`
    ${loops}++;
    ${operator(builder, plan, needed, countAndConsume)};`;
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
      return builder.pipeline(
        plan,
        builder.outline(`read ${plan.name}`, builder.shared.get(plan.buffer)!.read(plan.columns, consume)),
      );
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
