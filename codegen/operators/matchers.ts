import type * as ES from 'estree';
import type { Join, JoinKey, Plan } from '../../compiler/plan/nodes.js';
import { type ColumnSet } from '../../compiler/plan/properties.js';
import { inputsOf } from '../../compiler/plan/traverse.js';
import { matchesOnce } from '../../compiler/plan/uniqueness.js';
import { JoinTable, type Lookup } from '../../runtime/execution/operators/join-table.js';
import { representationOf } from '../../runtime/types/index.js';
import { RowBuffer, entriesOf } from '../buffer.js';
import { holds } from '../conditions.js';
import { BYTES_PER_KEY, KeyCoder } from '../keys.js';
import { noNull, type Operand } from '../operand.js';
import { when } from '../syntax.js';
import { expr, js, type Code, type Name } from '../template.js';
import { countIteration, type ClassBuilder } from '../class-builder.js';
import { pushRuntimeFilter } from './scan-filters.js';
import { requiredColumns } from './streaming.js';

/** From this many matches for each row of a build side on, it pays to copy their cells out of their tables. */
const READ_OFTEN = 0.5;

/** How a join finds the right rows for a left one. */
export interface Matcher {
  /** Runs before the left side. Its code is made last, as it declares what the lookups need. */
  readonly setUp: () => Code;
  readonly matches: (visit: (match?: Name) => Code) => Code;
  readonly kept?: RowBuffer;
}

function meeting(builder: ClassBuilder, { condition }: Join, body: () => Code): Code {
  return when(condition && holds(builder, condition), body());
}

export function looped(builder: ClassBuilder, node: Join, used: ColumnSet): Matcher {
  return {
    setUp: () => [],
    matches: (visit) =>
      builder.repeating(true, () => builder.produce(node.right, used, () => meeting(builder, node, visit))),
  };
}

/** A plan is called after the table that drives it. */
function nameOf(plan: Plan): string {
  const [input] = inputsOf(plan);
  return plan.kind === 'Scan' ? plan.alias : input ? nameOf(input) : 'hash';
}

export function hashed(builder: ClassBuilder, node: Join, keys: readonly JoinKey[], used: ColumnSet): Matcher {
  const { right } = node;
  const isKept = builder.isRepeated && builder.isInvariant(right);
  const building = <Made>(make: () => Made): Made => builder.repeating(builder.isRepeated && !isKept, make);
  const side = nameOf(right);
  const table = builder.local(`${side} table`);
  // A full join keeps the rows with NULL keys too, which the numbering of values lets in and no probe looks for.
  const keepsNulls = node.type === 'full';
  const rows = right.estimate?.rows ?? 0;
  const gathers = builder.isHot && !keepsNulls && (isKept || (node.estimate?.rows ?? 0) >= rows * READ_OFTEN);
  const kept = new RowBuffer(builder, `${side} built`, rows, gathers);
  const keyList = kept.list('keys');
  const isExistence = node.type === 'semi' || node.type === 'anti';
  const lookup: Lookup = isExistence && !node.condition ? 'presence' : matchesOnce(node) ? 'one' : 'all';
  const isInt = (key: JoinKey): boolean =>
    !key.matchesNull && !keepsNulls && [key.left, key.right].every(({ type }) => representationOf(type) === 'int');
  const coder = building(
    () =>
      new KeyCoder(
        builder,
        'joinKeys',
        keys.map((key) => ({ isInt: isInt(key) })),
        false,
      ),
  );

  if (keys.length === 1 && isInt(keys[0])) pushRuntimeFilter(builder, node, keys[0].left, table);

  /** Evaluates one side's keys, and runs the body unless one that matches nothing is NULL. */
  const withKeys = (which: 'left' | 'right', body: (operands: Operand[]) => Code): Code => {
    const code: ES.Statement[] = [];
    const operands = keys.map((key) => builder.keep(builder.value(key[which]), 'key', code));
    const strict = operands.filter((_, at) => !keys[at].matchesNull && !(keepsNulls && which === 'right'));
    return [...code, ...when(noNull(strict), body(operands))];
  };
  const carried = isExistence ? requiredColumns({ ...node, keys: [] }, new Set()) : used;
  const fill = building(() =>
    builder.produce(right, used, () =>
      builder.annotate(
        node,
        withKeys('right', (operands) =>
          kept.push(entriesOf(builder, right, carried), [[keyList, coder.add(operands)]]),
        ),
        'build',
      ),
    ),
  );

  const matches: Matcher['matches'] = (visit) =>
    withKeys('left', (operands) => {
      if (lookup === 'presence') return when(expr`${table}.has(${coder.find(operands)})`, visit());
      const match = builder.local('match');
      const body = kept.read(match, () => meeting(builder, node, () => visit(match)));
      const first = expr`${table}.first(${coder.find(operands)})`;
      if (lookup === 'one') return js`const ${match} = ${first}; if (${match} >= 0) { ${body}; }`;
      return js`for (let ${match} = ${first}; ${match} >= 0; ${match} = ${table}.next[${match}]) { ${countIteration()}; ${body}; }`;
    });
  const setUp = (): Code => {
    const state = js`const ${table} = new ${builder.runtime(JoinTable)}(); ${coder.declare()}; ${kept.declare(BYTES_PER_KEY / 2)};`;
    const build = js`${fill}; ${table}.build(${keyList}, ${lookup}); ${kept.gather()};`;
    if (!isKept) return [...builder.annotate(node, state, 'build'), ...build];
    builder.prologue.push(...state);
    return builder.annotate(node, js`if (!${table}.built) { ${builder.outline('build', build)}; }`, 'build');
  };
  return { setUp, matches, kept };
}
