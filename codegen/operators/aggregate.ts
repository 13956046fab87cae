// Emits hash aggregation, for GROUP BY, for aggregates without it, and for DISTINCT, which is a grouping with no
// functions. One loop numbers each input row's group (groups.ts) and updates that group's state (accumulators.ts). A
// second loop gives the groups to the consumer.
import type * as ES from 'estree';
import { constant } from '../../compiler/plan/expressions.js';
import type { Aggregate } from '../../compiler/plan/nodes.js';
import { NO_COLUMNS } from '../../compiler/plan/properties.js';
import { DICTIONARY_CODES } from '../../runtime/storage/dictionary.js';
import { RowBuffer, type Entry } from '../buffer.js';
import { unstored, type Operand } from '../operand.js';
import { soleStringColumnOf } from '../stored-columns.js';
import { when } from '../syntax.js';
import { expr, js, literal, type Code, type Js } from '../template.js';
import type { Consumer, ClassBuilder } from '../class-builder.js';
import { Accumulators } from './accumulators.js';
import { GroupCoder } from './groups.js';
import { requiredColumns } from './streaming.js';

export function aggregate(builder: ClassBuilder, node: Aggregate, consume: Consumer): Code {
  const { keys, aggregates, emptyGroup } = node;
  const input = (take: Consumer): Code =>
    builder.produce(node.input, requiredColumns(node, NO_COLUMNS), () => builder.annotate(node, take()));
  const accumulators = new Accumulators(builder, node);
  const output = (group: Js): Code => {
    const code: ES.Statement[] = [];
    const body = builder.withColumns(accumulators.results(group, code), consume);
    return [...code, ...body];
  };
  if (keys.length === 0) {
    const fill = input(() => accumulators.add(literal(0)));
    return [
      ...builder.annotate(node, accumulators.declare(), 'totals'),
      ...fill,
      ...accumulators.finish(),
      ...builder.annotate(node, output(literal(0)), 'output'),
    ];
  }

  const coder = new GroupCoder(builder, node);
  const bytes = coder.bytesPerGroup + accumulators.bytesPerGroup;
  /**
   * Emits the keys, and then the code of `use`, which gets the group's id. A key that is a function of one repetitive
   * string, such as `UPPER(city)`, finds its id by dictionary code. Its value is computed by `onNewGroup`, which `use`
   * must run for a group's first row.
   */
  const withKeys = (use: (id: Js, entries: Entry[], onNewGroup: Code) => Code): Code => {
    const [code, onNewGroup]: ES.Statement[][] = [[], []];
    const operands: Operand[] = [];
    const entries = keys.map(({ column, value, redundant, spread }): Entry => {
      const derivedFrom =
        (spread?.distinct ?? Infinity) < DICTIONARY_CODES ? soleStringColumnOf(builder, value) : undefined;
      const key = builder.value(value);
      const kept = builder.keep(key, column.name, derivedFrom ? onNewGroup : code);
      if (!redundant) operands.push(derivedFrom ? { ...unstored(builder.value(value)), derivedFrom } : kept);
      return [column.id, kept, column.name];
    });
    const body = use(coder.add(operands, code), entries, onNewGroup);
    return [...code, ...body];
  };

  if (aggregates.length === 0 && !emptyGroup) {
    // Without aggregates, a group is complete at its first row, so that row goes straight to the consumer. A key is new
    // if its id equals the table's size, which is read before the key is added.
    const pass = (id: Js, entries: Entry[], onNewGroup: Code): Code => {
      const bindings = entries.map(([column, operand]) => [column, operand] as const);
      return when(expr`${coder.table}.size === ${id}`, js`${onNewGroup}; ${builder.withColumns(bindings, consume)};`);
    };
    const rows = input(() => withKeys(pass));
    return [...builder.annotate(node, coder.declare(), 'keys'), ...builder.watch(coder.table, bytes), ...rows];
  }

  const groups = new RowBuffer(builder, 'group', node.estimate?.rows);
  const fill = input(() =>
    withKeys((id, entries, onNewGroup) => {
      const group = builder.local('group');
      const first = js`${onNewGroup}; ${groups.push(entries)};`;
      return js`
        const ${group} = ${id};
        if (${group} === ${groups.length}) {
          ${first};
          ${accumulators.addGroup(group)};
        }
        ${accumulators.add(group)};`;
    }),
  );
  // Some groupings have one row even for an empty input, as does the grand total of a ROLLUP.
  const emptyGroupKeys =
    emptyGroup &&
    keys.map(({ column }, at): Entry => [column.id, builder.value(constant(emptyGroup[at], column.type))]);
  const emptyGroupRow =
    emptyGroupKeys &&
    when(expr`${groups.length} === 0`, [...groups.push(emptyGroupKeys), ...accumulators.addGroup(literal(0))]);
  const state = builder.annotate(
    node,
    js`${coder.declare()}; ${groups.declare(bytes)}; ${accumulators.declare()};`,
    'groups',
  );
  return js`
    ${state};
    ${fill};
    ${accumulators.finish()};
    ${emptyGroupRow};
    ${builder.pipeline(node, builder.outline('eachGroup', groups.forEach(output)), 'output')};`;
}
