import type * as ES from 'estree';
import type { Join, JoinKey, Plan } from '../../compiler/plan/nodes.js';
import { outerColumnsOf, unionOf, type ColumnSet } from '../../compiler/plan/properties.js';
import { inputsOf } from '../../compiler/plan/traverse.js';
import { columnAt } from '../../runtime/catalog/descriptors.js';
import { JoinTable } from '../../runtime/operators/join-table.js';
import { representationOf } from '../../runtime/values/index.js';
import { Buffer, entriesOf, type Entry } from '../buffer.js';
import { holds } from '../conditions.js';
import { BYTES_PER_KEY, KeyCoder } from '../keys.js';
import { noNull, ROW_ID, type Operand } from '../operand.js';
import { among } from '../subqueries.js';
import { exit, when } from '../syntax.js';
import { expr, js, type Code, type Js, type Name } from '../template.js';
import { tick, type Consumer, type Unit } from '../unit.js';
import { screenProbes } from './screens.js';
import { alsoNeeding } from './streaming.js';

/** How a join finds the right rows for a left one. */
interface Matcher {
  /** Runs before the left side. Its code is made last, as it declares what the lookups need. */
  readonly setUp: () => Code;
  readonly matches: (visit: (match?: Name) => Code) => Code;
  readonly kept?: Buffer;
}

export function join(unit: Unit, node: Join, needed: ColumnSet, consume: Consumer): Code {
  const { type, left, right } = node;
  const used = alsoNeeding(node, needed);
  const fromLeft = (take: Consumer): Code =>
    unit.produce(left, unionOf(used, outerColumnsOf(right)), () => unit.mark(node, take()));
  if (node.nullAware) {
    const [key] = node.keys!;
    return fromLeft(() => when(expr`(${among(unit, right, key.right, key.left)}) === false`, consume()));
  }
  const matcher = node.keys ? hashed(unit, node, node.keys, used) : looped(unit, node, used);
  const code =
    type === 'inner'
      ? fromLeft(() => matcher.matches(consume))
      : type === 'left'
        ? leftJoin(unit, node, needed, matcher, fromLeft, consume)
        : type === 'full'
          ? fullJoin(unit, node, needed, matcher, fromLeft, consume)
          : fromLeft(() => existence(unit, type === 'semi', matcher, consume));
  return [...matcher.setUp(), ...code];
}

function meeting(unit: Unit, { condition }: Join, body: () => Code): Code {
  return when(condition && holds(unit, condition), body());
}

function looped(unit: Unit, node: Join, used: ColumnSet): Matcher {
  return {
    setUp: () => [],
    matches: (visit) => unit.repeating(true, () => unit.produce(node.right, used, () => meeting(unit, node, visit))),
  };
}

/** Copies a number out of its table, to spare each match the way there. A string stays, with its dictionary code. */
function byValue(entry: Entry): Entry {
  const [id, operand] = entry;
  const { stored } = operand;
  const column = stored && stored.slot !== ROW_ID ? columnAt(stored.row.table, stored.slot) : undefined;
  if (!column || representationOf(column.type) === 'string') return entry;
  return [id, { code: operand.code, isNull: operand.isNull, bound: operand.bound }, column.label];
}

/** A plan is called after the table that drives it. */
function nameOf(plan: Plan): string {
  const [input] = inputsOf(plan);
  return plan.kind === 'Scan' ? plan.alias : input ? nameOf(input) : 'hash';
}

function hashed(unit: Unit, node: Join, keys: readonly JoinKey[], used: ColumnSet): Matcher {
  const { right } = node;
  const isKept = unit.isRepeated && unit.isInvariant(right);
  const building = <Made>(make: () => Made): Made => unit.repeating(unit.isRepeated && !isKept, make);
  const side = nameOf(right);
  const table = unit.local(`${side} table`);
  const kept = new Buffer(unit, `${side} built`);
  const keyArray = kept.array('keys');
  // A full join keeps the rows with NULL keys too, which the numbering of values lets in and no probe looks for.
  const keepsNulls = node.type === 'full';
  const isInt = (key: JoinKey): boolean =>
    !key.matchesNull && !keepsNulls && [key.left, key.right].every(({ type }) => representationOf(type) === 'int');
  const coder = building(
    () =>
      new KeyCoder(
        unit,
        'joinKeys',
        keys.map((key) => ({ isInt: isInt(key) })),
        false,
      ),
  );

  if (keys.length === 1 && isInt(keys[0])) screenProbes(unit, node, keys[0].left, table);

  /** Evaluates one side's keys, and runs the body unless one that matches nothing is NULL. */
  const withKeys = (which: 'left' | 'right', body: (operands: Operand[]) => Code): Code => {
    const code: ES.Statement[] = [];
    const operands = keys.map((key) => unit.keep(unit.value(key[which]), 'key', code));
    const strict = operands.filter((_, at) => !keys[at].matchesNull && !(keepsNulls && which === 'right'));
    return [...code, ...when(noNull(strict), body(operands))];
  };
  const carried = node.type === 'semi' || node.type === 'anti' ? alsoNeeding({ ...node, keys: [] }, new Set()) : used;
  const isReadOften = !keepsNulls && (node.estimate?.rows ?? 0) > (right.estimate?.rows ?? 0) * 4;
  const fill = building(() =>
    unit.produce(right, used, () =>
      unit.mark(
        node,
        withKeys('right', (operands) =>
          kept.push(entriesOf(unit, right, carried).map(isReadOften ? byValue : (entry) => entry), [
            [keyArray, coder.add(operands)],
          ]),
        ),
        'build',
      ),
    ),
  );

  const matches = (visit: (match: Name) => Code): Code =>
    withKeys('left', (operands) => {
      const match = unit.local('match');
      const body = kept.read(match, () => meeting(unit, node, () => visit(match)));
      return js`for (let ${match} = ${table}.first(${coder.find(operands)}); ${match} >= 0; ${match} = ${table}.next[${match}]) { ${tick()}; ${body}; }`;
    });
  const setUp = (): Code => {
    const state = js`const ${table} = new ${unit.runtime(JoinTable)}(); ${coder.declare()}; ${kept.declare(BYTES_PER_KEY / 2)};`;
    const build = js`${fill}; ${table}.build(${keyArray});`;
    if (!isKept) return [...unit.mark(node, state, 'build'), ...build];
    unit.prologue.push(...state);
    return unit.mark(node, js`if (!${table}.built) { ${unit.outline('build', build)}; }`, 'build');
  };
  return { setUp, matches, kept };
}

function existence(unit: Unit, isWanted: boolean, { matches }: Matcher, consume: Consumer): Code {
  const search = unit.names.fresh('search');
  if (!isWanted) return js`${search}: { ${matches(() => exit(search))}; ${consume()}; }`;
  const found = unit.local('found');
  return js`let ${found} = false; ${search}: { ${matches(() => js`${found} = true; ${exit(search)};`)}; } if (${found}) { ${consume()}; }`;
}

/** Collects each left row's matches, or one row of NULLs, so that the code that follows stands only once. */
function leftJoin(
  unit: Unit,
  node: Join,
  needed: ColumnSet,
  { matches }: Matcher,
  fromLeft: (take: Consumer) => Code,
  consume: Consumer,
): Code {
  const found = new Buffer(unit, 'matched');
  const code = fromLeft(() => {
    const [count, at] = [unit.local('count'), unit.local('at')];
    const collect = matches(() => js`${found.push(entriesOf(unit, node.right, needed), [], count)}; ${count}++;`);
    return js`
      let ${count} = 0;
      ${collect};
      if (${count} === 0) { ${found.pad(expr`0`)}; ${count} = 1; }
      for (let ${at} = 0; ${at} < ${count}; ${at}++) { ${found.read(at, consume)}; }`;
  });
  return [...found.declare(), ...code];
}

function fullJoin(
  unit: Unit,
  node: Join,
  needed: ColumnSet,
  { matches, kept }: Matcher,
  fromLeft: (take: Consumer) => Code,
  consume: Consumer,
): Code {
  const [lefts, rights] = [new Buffer(unit, 'left'), new Buffer(unit, 'right')];
  const paired = unit.local('paired');
  const keepLeft = (): Code => lefts.push(entriesOf(unit, node.left, needed));
  const keepRight = (): Code => rights.push(entriesOf(unit, node.right, needed));
  const fromBoth = fromLeft(() => {
    const found = unit.local('found');
    const pairs = matches((match) => js`${found} = true; ${paired}[${match}] = 1; ${keepLeft()}; ${keepRight()};`);
    return js`let ${found} = false; ${pairs}; if (!${found}) { ${keepLeft()}; ${rights.pad()}; }`;
  });
  const fromRight = kept!.forEach((index) => when(expr`${paired}[${index}] === 0`, [...lefts.pad(), ...keepRight()]));
  const output = lefts.forEach((index: Js) => rights.read(index, consume));
  return js`const ${paired} = new Uint8Array(${kept!.length}); ${lefts.declare()}; ${rights.declare()}; ${fromBoth}; ${fromRight}; ${unit.pipeline(node, output, 'output')};`;
}
