import type { Join } from '../../compiler/plan/nodes.js';
import { outerColumnsOf, unionOf, type ColumnSet } from '../../compiler/plan/properties.js';
import { matchesOnce } from '../../compiler/plan/uniqueness.js';
import { Buffer, entriesOf, SingleRow } from '../buffer.js';
import { among } from '../subqueries.js';
import { exit, when } from '../syntax.js';
import { expr, js, literal, type Code, type Js } from '../template.js';
import { type Consumer, type Unit } from '../unit.js';
import { hashed, looped, type Matcher } from './matchers.js';
import { alsoNeeding } from './streaming.js';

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
  if (matchesOnce(node)) {
    return fromLeft(() => {
      const row = new SingleRow(unit, 'matched');
      const take = matches(() => row.push(entriesOf(unit, node.right, needed), [], literal(0)));
      return js`${row.declare()}; ${take}; ${row.read(literal(0), consume)};`;
    });
  }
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
  const [lefts, rights] = ['left', 'right'].map((side) => new Buffer(unit, side, node.estimate?.rows));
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
