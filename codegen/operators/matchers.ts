// The ways in which a join finds the right rows that match a left row. A nested loop runs the right plan again for each
// left row, usually as an index lookup. A hash join buffers the right rows once (the build side), and probes a
// `JoinTable` with each left row's key. Without a key, an OR of equalities probes an `AnyKeyTable`, and a pair of bounds
// an `IntervalTable`. join.ts applies the join's type on top.
import type * as ES from 'estree';
import type { Expression, Join, JoinKey, Plan } from '../../compiler/plan/nodes.js';
import { columnsOf, OVERFLOWS, traitsOf, type ColumnSet } from '../../compiler/plan/properties.js';
import { alternativeKeysOf, rangeKeysOf, type RangeKeys } from '../../compiler/plan/join-keys.js';
import { inputsOf } from '../../compiler/plan/traverse.js';
import { matchesOnce } from '../../compiler/plan/uniqueness.js';
import { AnyKeyTable } from '../../runtime/execution/operators/any-key-table.js';
import { IntervalTable } from '../../runtime/execution/operators/interval-table.js';
import { JoinTable, type Lookup } from '../../runtime/execution/operators/join-table.js';
import { passOnOverflow } from '../../runtime/execution/operators/tentative-filter.js';
import { representationOf } from '../../runtime/types/index.js';
import { RowBuffer, accountKeptString, entriesOf } from '../buffer.js';
import { holds } from '../conditions.js';
import { keyPartOf } from '../key-parts.js';
import { BYTES_PER_KEY, KeyCoder } from '../keys.js';
import { noNull, orNull, type Operand } from '../operand.js';
import { when } from '../syntax.js';
import { expr, js, literal, type Code, type Js, type Name } from '../template.js';
import { countIteration, type ClassBuilder } from '../class-builder.js';
import { pushRuntimeFilter } from './scan-filters.js';
import { requiredColumns } from './streaming.js';

/** From this many matches for each build row on, it pays to gather the build rows' columns into dense arrays. */
const GATHER_FROM_MATCHES = 0.5;

/** How a join finds the right rows for a left one. */
export interface Matcher {
  /**
   * Emits the code that runs before the left input. Call it last, as it declares what the lookups turned out to need.
   */
  readonly setUp: () => Code;
  /**
   * Emits the loop over the current left row's matches. A hash join passes `visit` the match's index in `buildRows`.
   */
  readonly matches: (visit: (match?: Name) => Code) => Code;
  /** The buffered right rows of a hash join. */
  readonly buildRows?: RowBuffer;
}

function ifConditionHolds(builder: ClassBuilder, { condition }: Join, body: () => Code): Code {
  return when(condition && holds(builder, condition), body());
}

function nestedLoopMatcher(builder: ClassBuilder, node: Join, used: ColumnSet): Matcher {
  return {
    setUp: () => [],
    matches: (visit) =>
      builder.repeating(true, () => builder.produce(node.right, used, () => ifConditionHolds(builder, node, visit))),
  };
}

/** Names a plan after its leftmost table, for the variables of the generated code. */
function nameOf(plan: Plan): string {
  if (plan.kind === 'Scan') return plan.alias;
  const [input] = inputsOf(plan);
  return input ? nameOf(input) : 'hash';
}

/** Returns the matcher for the join method that the planner chose. */
export function matcherOf(builder: ClassBuilder, node: Join, used: ColumnSet): Matcher {
  const { keys, condition, right } = node;
  if (!keys) return nestedLoopMatcher(builder, node, used);
  if (keys.length > 0) return hashMatcher(builder, node, keys, used);
  const alternatives = alternativeKeysOf(condition, columnsOf(right));
  if (alternatives) return candidateMatcher(builder, node, used, byAnyKey(builder, alternatives));
  const range = rangeKeysOf(condition, columnsOf(right));
  return range
    ? candidateMatcher(builder, node, used, byRange(builder, range))
    : hashMatcher(builder, node, keys, used);
}

/** The code for a table that narrows the build side down to the rows that may match. */
interface CandidateTable {
  readonly create: Js;
  readonly bytesPerRow: number;
  readonly add: (table: Name) => Code;
  readonly build: (table: Name) => Code;
  /** Emits a loop that runs `body` with the number of each such row in `match`. */
  readonly loop: (table: Name, match: Name, body: Code) => Code;
}

/** Emits a key that a table will hold, so that a string counts against the memory limit. */
function keptValue(builder: ClassBuilder, key: Expression): Js {
  return orNull(accountKeptString(builder.value(key), key.type));
}

function byAnyKey(builder: ClassBuilder, keys: readonly JoinKey[]): CandidateTable {
  return {
    create: expr`new ${builder.runtime(AnyKeyTable)}([${keys.map((key) => literal(key.matchesNull))}])`,
    bytesPerRow: BYTES_PER_KEY * keys.length,
    add: (table) => js`${table}.add([${keys.map((key) => keptValue(builder, key.right))}]);`,
    build: (table) => js`${table}.built = true;`,
    loop: (table, match, body) => js`
      for (const ${match} of ${table}.rowsWith([${keys.map((key) => orNull(builder.value(key.left)))}])) {
        ${body};
      }`,
  };
}

/**
 * Emits one bound of a range join. As written, a row may never reach a bound that overflows, such as `day + 7` on the
 * last day of the calendar. Such a bound is `open`, so the join's condition decides whether the statement fails.
 */
function boundOrOpen(builder: ClassBuilder, bound: Expression, value: Js, open: Js): Js {
  if ((traitsOf(bound) & OVERFLOWS) === 0 || representationOf(bound.type) === 'string') return value;
  const error = builder.names.fresh('error');
  const body = js`
    try {
      return ${value};
    } catch (${error}) {
      ${builder.runtime(passOnOverflow)}(${error});
      return ${open};
    }`;
  return builder.method('bound', body);
}

function byRange(builder: ClassBuilder, { low, high }: RangeKeys): CandidateTable {
  const [least, greatest] = [expr`-Infinity`, expr`Infinity`];
  const kept = (bound: Expression, open: Js): Js => boundOrOpen(builder, bound, keptValue(builder, bound), open);
  const probed = (bound: Expression, open: Js): Js => boundOrOpen(builder, bound, orNull(builder.value(bound)), open);
  const [at, end] = [builder.local('at'), builder.local('end')];
  return {
    create: expr`new ${builder.runtime(IntervalTable)}()`,
    bytesPerRow: BYTES_PER_KEY,
    add: (table) => js`${table}.add(${kept(low.right, least)}, ${kept(high.right, greatest)});`,
    build: (table) => js`${table}.build();`,
    loop: (table, match, body) => {
      const first = expr`${table}.startFor(${probed(high.left, least)})`;
      const limit = expr`${table}.endFor(${probed(low.left, greatest)})`;
      return js`
        for (let ${at} = ${first}, ${end} = ${limit}; ${at} < ${end}; ${at}++) {
          const ${match} = ${table}.rows[${at}];
          ${body};
        }`;
    },
  };
}

/** Emits a join whose table finds the rows that may match. The whole condition is tested on each of them. */
function candidateMatcher(builder: ClassBuilder, node: Join, used: ColumnSet, candidates: CandidateTable): Matcher {
  const { right } = node;
  const isBuiltOnce = builder.isRepeated && builder.isInvariant(right);
  const table = builder.local(`${nameOf(right)} table`);
  const buildRows = new RowBuffer(builder, `${nameOf(right)} built`, right.estimate?.rows);
  const add = (): Code => [...buildRows.push(entriesOf(builder, right, used)), ...candidates.add(table)];
  const fill = builder.repeating(builder.isRepeated && !isBuiltOnce, () =>
    builder.produce(right, used, () => builder.annotate(node, add(), 'build')),
  );
  const matches: Matcher['matches'] = (visit) => {
    const match = builder.local('match');
    const body = buildRows.read(match, () => ifConditionHolds(builder, node, () => visit(match)));
    return candidates.loop(table, match, js`${countIteration()}; ${body};`);
  };
  const setUp = (): Code => {
    const state = js`
      const ${table} = ${candidates.create};
      ${buildRows.declare(candidates.bytesPerRow)};`;
    return buildSide(builder, node, table, state, [...fill, ...candidates.build(table)], isBuiltOnce);
  };
  return { setUp, matches, buildRows };
}

/** Places the declarations of a hash table and the code that builds it: in line, or behind a test for the first run. */
function buildSide(
  builder: ClassBuilder,
  node: Join,
  table: Name,
  state: Code,
  build: Code,
  isBuiltOnce: boolean,
): Code {
  if (!isBuiltOnce) return [...builder.annotate(node, state, 'build'), ...build];
  builder.prologue.push(...state);
  return builder.annotate(node, js`if (!${table}.built) { ${builder.outline('build', build)}; }`, 'build');
}

function hashMatcher(builder: ClassBuilder, node: Join, keys: readonly JoinKey[], used: ColumnSet): Matcher {
  const { right } = node;
  // Inside a correlated subquery, a build side that refers to no outer row is built on the first run and then reused.
  const isBuiltOnce = builder.isRepeated && builder.isInvariant(right);
  const building = <Made>(make: () => Made): Made => builder.repeating(builder.isRepeated && !isBuiltOnce, make);
  const side = nameOf(right);
  const table = builder.local(`${side} table`);
  // A full join must output the right rows with NULL keys too. They get key ids like any value, but no probe asks for
  // them.
  const keepsNulls = node.type === 'full';
  const rows = right.estimate?.rows ?? 0;
  const gathers =
    builder.isHot && !keepsNulls && (isBuiltOnce || (node.estimate?.rows ?? 0) >= rows * GATHER_FROM_MATCHES);
  const buildRows = new RowBuffer(builder, `${side} built`, rows, gathers);
  const keyList = buildRows.list('keys');
  const isSemiOrAnti = node.type === 'semi' || node.type === 'anti';
  let lookup: Lookup = 'presence';
  if (!isSemiOrAnti || node.condition) lookup = matchesOnce(node) ? 'one' : 'all';
  const parts = keys.map((key) => keyPartOf([key.left, key.right], key.matchesNull || keepsNulls));
  const coder = building(() => new KeyCoder(builder, 'joinKeys', parts, false, 0, rows));
  if (coder.keepsIntegers) pushRuntimeFilter(builder, node, keys[0].left, table);

  /** Emits one side's keys, and then the body, which is skipped if a NULL key rules out any match. */
  const withKeys = (which: 'left' | 'right', body: (operands: Operand[]) => Code): Code => {
    const code: ES.Statement[] = [];
    const operands = keys.map((key) => builder.keep(builder.value(key[which]), 'key', code));
    const mustNotBeNull = operands.filter((_, at) => !keys[at].matchesNull && !(keepsNulls && which === 'right'));
    return [...code, ...when(noNull(mustNotBeNull), body(operands))];
  };
  const carried = isSemiOrAnti ? requiredColumns({ ...node, keys: [] }, new Set()) : used;
  const fill = building(() =>
    builder.produce(right, used, () =>
      builder.annotate(
        node,
        withKeys('right', (operands) =>
          buildRows.push(entriesOf(builder, right, carried), [[keyList, coder.add(operands)]]),
        ),
        'build',
      ),
    ),
  );

  const matches: Matcher['matches'] = (visit) =>
    withKeys('left', (operands) => {
      if (lookup === 'presence') return when(expr`${table}.has(${coder.find(operands)})`, visit());
      const match = builder.local('match');
      const body = buildRows.read(match, () => ifConditionHolds(builder, node, () => visit(match)));
      const first = expr`${table}.first(${coder.find(operands)})`;
      if (lookup === 'one') {
        return js`
          const ${match} = ${first};
          if (${match} >= 0) {
            ${body};
          }`;
      }
      return js`
        for (let ${match} = ${first}; ${match} >= 0; ${match} = ${table}.next[${match}]) {
          ${countIteration()};
          ${body};
        }`;
    });
  const setUp = (): Code => {
    const state = js`
      const ${table} = new ${builder.runtime(JoinTable)}();
      ${coder.declare()};
      ${buildRows.declare(BYTES_PER_KEY / 2)};`;
    const build = js`
      ${fill};
      ${table}.build(${keyList}, ${lookup});
      ${buildRows.gather()};`;
    return buildSide(builder, node, table, state, build, isBuiltOnce);
  };
  return { setUp, matches, buildRows };
}
