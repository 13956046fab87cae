// Emits the operators whose rows come from several branches or go to several readers: UNION ALL, INTERSECT, EXCEPT,
// materialized WITH queries and recursive ones. A UNION without ALL arrives as a UNION ALL under an Aggregate.
import type * as ES from 'estree';
import type { Branch, Column, Recursive, SetOperation, With } from '../../compiler/plan/nodes.js';
import { referencesOf, unionOf, type ColumnSet } from '../../compiler/plan/properties.js';
import { RowBuffer, valueEntries, accountKeptString, markIfFresh } from '../buffer.js';
import { keyPartOf, type KeyPart } from '../key-parts.js';
import { BYTES_PER_KEY, KeyCoder } from '../keys.js';
import { boundOf, orNull, unstored, variable, type Operand } from '../operand.js';
import { when } from '../syntax.js';
import { expr, js, type Code, type Js } from '../template.js';
import { countIteration, type Consumer, type SharedRows, type ClassBuilder } from '../class-builder.js';

/**
 * Each branch of a union gets its own copy of the consumer's code, up to this many. Beyond that, its rows are buffered.
 */
const MAX_COPIES = 8;
/** A guess at how often each distinct row of an INTERSECT or EXCEPT occurs, by which its hash table is sized. */
const ROWS_PER_KEY = 4;

/** Produces a branch's rows, and passes `take` the values of its output columns. */
function fromBranch(builder: ClassBuilder, { plan, values }: Branch, take: (operands: Operand[]) => Code): Code {
  return builder.produce(plan, unionOf(...values.map(referencesOf)), () =>
    take(values.map((value) => builder.value(value))),
  );
}

/**
 * Copies a branch's values into variables and binds them, so that the consumer sees the same form from every branch.
 */
function asVariables(
  builder: ClassBuilder,
  columns: readonly Column[],
  operands: readonly Operand[],
  use: (variables: Operand[]) => Code,
): Code {
  const code: ES.Statement[] = [];
  const variables = columns.map(({ name, nullable, type }, at) => {
    const copy = variable(orNull(builder.copy(operands[at], name, code)), nullable, boundOf(type));
    return markIfFresh(copy, operands[at], type);
  });
  const body = builder.withColumns(
    columns.map((column, at) => [column.id, variables[at]]),
    () => use(variables),
  );
  return [...code, ...body];
}

export function setOperation(builder: ClassBuilder, node: SetOperation, consume: Consumer): Code {
  const { columns, branches } = node;
  if (node.operator !== 'UNION') return intersectOrExcept(builder, node, consume);
  const { copies } = builder;
  if (copies * branches.length <= MAX_COPIES) {
    builder.copies *= branches.length;
    const code = branches.flatMap((branch) =>
      fromBranch(builder, branch, (operands) =>
        builder.annotate(node, asVariables(builder, columns, operands, consume)),
      ),
    );
    builder.copies = copies;
    return code;
  }
  const buffer = new RowBuffer(builder, 'union');
  const fill = branches.map(
    (branch) => js`{ ${fromBranch(builder, branch, (operands) => buffer.push(valueEntries(columns, operands)))}; }`,
  );
  return js`
    ${builder.annotate(node, buffer.declare(), 'rows')};
    ${fill};
    ${builder.pipeline(node, builder.outline('eachRow', buffer.forEach(consume)), 'output')};`;
}

function partsOf(columns: readonly Column[], branches: readonly Branch[]): KeyPart[] {
  return columns.map((_, at) => keyPartOf(branches.map(({ values }) => values[at])));
}

/**
 * Emits INTERSECT or EXCEPT. It counts each distinct row of the right branch, and then streams the left branch against
 * those counts. With ALL, each left row uses up one count. Without, the count also marks a row as already output.
 */
function intersectOrExcept(builder: ClassBuilder, node: SetOperation, consume: Consumer): Code {
  const { columns, operator, all, branches } = node;
  const rows = Math.max(...branches.map(({ plan }) => plan.estimate?.rows ?? 0));
  const coder = new KeyCoder(builder, 'rowKeys', partsOf(columns, branches), true, rows, rows / ROWS_PER_KEY);
  const counts = builder.local('counts');
  // The values are hashed where they are, and are copied into variables only for a row that is output.
  const withCount = (branch: Branch, use: (count: Js, output: Consumer) => Code): Code =>
    fromBranch(builder, branch, (operands) => {
      const code: ES.Statement[] = [];
      const kept = operands.map((operand, at) => {
        const { name, type } = columns[at];
        return operand.stored ? operand : markIfFresh(builder.copy(operand, name, code), operand, type);
      });
      const id = builder.local('id');
      return builder.annotate(
        node,
        js`
          ${code};
          const ${id} = ${coder.add(kept)};
          if (${id} === ${counts}.length) ${counts}.push(0);
          ${use(expr`${counts}[${id}]`, () => asVariables(builder, columns, kept, consume))};`,
      );
    });
  const right = withCount(branches[1], (count) => js`${count}++;`);
  const left = withCount(branches[0], (count, output) => {
    if (operator === 'INTERSECT') {
      return js`
        if (${count} > 0) {
          ${count} = ${all ? expr`${count} - 1` : 0};
          ${output()};
        }`;
    }
    if (all) return when(expr`${count} > 0`, js`${count}--;`, output());
    return js`
      if (${count} === 0) {
        ${count} = 1;
        ${output()};
      }`;
  });
  return js`
    ${coder.declare()};
    const ${counts} = [];
    ${builder.watch(counts, BYTES_PER_KEY * columns.length)};
    ${right};
    ${left};`;
}

/** Emits a materialized WITH query: it fills a buffer, which the `Reuse` nodes in the main query then read. */
export function withTable(builder: ClassBuilder, node: With, needed: ColumnSet, consume: Consumer): Code {
  const buffer = new RowBuffer(builder, node.name);
  // The query may output one column twice, so the buffer's columns get made-up ids, by position.
  const slotId = (slot: number): number => -1 - slot;
  const { values } = node.source;
  // Column pruning leaves NULL in the place of each column that no reader uses.
  const keptSlots = [...values.keys()].filter(
    (slot) => values[slot].kind !== 'Constant' || values[slot].value !== null,
  );
  // The buffer holds values rather than row ids. In a self-join of it, two readers' stored rows would have the same
  // key.
  const fill = fromBranch(builder, node.source, (operands) =>
    builder.annotate(
      node,
      buffer.push(
        keptSlots.map((slot) => [slotId(slot), unstored(accountKeptString(operands[slot], values[slot].type))]),
      ),
      'collect',
    ),
  );
  builder.shared.set(node.buffer, {
    isStable: !builder.isRepeated,
    read: (columns, take) =>
      buffer.forEach(() =>
        builder.withColumns(
          columns.map(({ column, slot }) => [
            column.id,
            keptSlots.includes(slot) ? builder.column(slotId(slot))! : builder.value(values[slot]),
          ]),
          take,
        ),
      ),
  });
  return js`
    ${builder.annotate(node, buffer.declare())};
    ${fill};
    ${builder.produce(node.input, needed, consume)};`;
}

/**
 * Emits a recursive query by semi-naive evaluation: each round runs the step over the previous round's rows only. A
 * round's rows go to the consumer before the next round is computed, so that a LIMIT can end an endless recursion.
 */
export function recursive(builder: ClassBuilder, node: Recursive, consume: Consumer): Code {
  const { columns, seed, step } = node;
  const [pending, current] = [builder.local('pending'), builder.local('current')];
  const parts = columns.map((column) => keyPartOf([column], true));
  const coder = node.distinct ? new KeyCoder(builder, 'seen', parts, true) : undefined;
  const collect = (branch: Branch): Code =>
    fromBranch(builder, branch, (operands) =>
      asVariables(builder, columns, operands, (variables) =>
        when(
          coder && expr`${coder.table}.size === ${coder.add(variables)}`,
          js`${pending}.push([${variables.map((each, at) => orNull(accountKeptString(each, columns[at].type)))}]);`,
        ),
      ),
    );
  const read: SharedRows['read'] = (slotted, take) => {
    const row = builder.local('row');
    const bindings = slotted.map(
      ({ column, slot }) => [column.id, variable(expr`${row}[${slot}]`, true, boundOf(column.type))] as const,
    );
    return js`
      for (const ${row} of ${current}) {
        ${countIteration()};
        ${builder.withColumns(bindings, take)};
      }`;
  };
  builder.shared.set(node.buffer, { isStable: false, read });
  const first = collect(seed);
  const output = read(
    columns.map((column, slot) => ({ column, slot })),
    consume,
  );
  const next = builder.repeating(true, () => collect(step));
  const bytes = 32 + columns.length * (coder ? BYTES_PER_KEY : 16);
  const total = builder.local('total');
  // The rows of all rounds count against the memory limit, so that it stops a recursion that never ends.
  const loop = js`
    while (${pending}.length > 0) {
      const ${current} = ${pending}.splice(0);
      ${total}.size += ${current}.length;
      ${output};
      ${next};
    }`;
  const state = js`
    const ${pending} = [], ${total} = { size: 0 };
    ${builder.watch(pending, bytes)};
    ${builder.watch(total, bytes)};
    ${coder?.declare()};`;
  return js`
    ${builder.annotate(node, state)};
    ${first};
    ${builder.pipeline(node, loop, 'rounds')};`;
}
