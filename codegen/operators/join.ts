import type { Join } from '../../compiler/plan/nodes.js';
import { outerColumnsOf, unionOf, type ColumnSet } from '../../compiler/plan/properties.js';
import { matchesOnce } from '../../compiler/plan/uniqueness.js';
import { RowBuffer, entriesOf, SingleRow } from '../buffer.js';
import { among } from '../subqueries.js';
import { breakTo, when } from '../syntax.js';
import { expr, js, literal, type Code, type Js } from '../template.js';
import { type Consumer, type ClassBuilder } from '../class-builder.js';
import { hashed, looped, type Matcher } from './matchers.js';
import { requiredColumns } from './streaming.js';

export function join(builder: ClassBuilder, node: Join, needed: ColumnSet, consume: Consumer): Code {
  const { type, left, right } = node;
  const used = requiredColumns(node, needed);
  const fromLeft = (take: Consumer): Code =>
    builder.produce(left, unionOf(used, outerColumnsOf(right)), () => builder.annotate(node, take()));
  if (node.nullAware) {
    const [key] = node.keys!;
    return fromLeft(() => when(expr`(${among(builder, right, key.right, key.left)}) === false`, consume()));
  }
  const matcher = node.keys ? hashed(builder, node, node.keys, used) : looped(builder, node, used);
  const code =
    type === 'inner'
      ? fromLeft(() => matcher.matches(consume))
      : type === 'left'
        ? leftJoin(builder, node, needed, matcher, fromLeft, consume)
        : type === 'full'
          ? fullJoin(builder, node, needed, matcher, fromLeft, consume)
          : fromLeft(() => existence(builder, type === 'semi', matcher, consume));
  return [...matcher.setUp(), ...code];
}

function existence(builder: ClassBuilder, isWanted: boolean, { matches }: Matcher, consume: Consumer): Code {
  const search = builder.names.fresh('search');
  if (!isWanted) return js`${search}: { ${matches(() => breakTo(search))}; ${consume()}; }`;
  const found = builder.local('found');
  return js`let ${found} = false; ${search}: { ${matches(() => js`${found} = true; ${breakTo(search)};`)}; } if (${found}) { ${consume()}; }`;
}

/** Collects each left row's matches, or one row of NULLs, so that the code that follows stands only once. */
function leftJoin(
  builder: ClassBuilder,
  node: Join,
  needed: ColumnSet,
  { matches }: Matcher,
  fromLeft: (take: Consumer) => Code,
  consume: Consumer,
): Code {
  if (matchesOnce(node)) {
    return fromLeft(() => {
      const row = new SingleRow(builder, 'matched');
      const take = matches(() => row.push(entriesOf(builder, node.right, needed), [], literal(0)));
      return js`${row.declare()}; ${take}; ${row.read(literal(0), consume)};`;
    });
  }
  const found = new RowBuffer(builder, 'matched');
  const code = fromLeft(() => {
    const [count, at] = [builder.local('count'), builder.local('at')];
    const collect = matches(() => js`${found.push(entriesOf(builder, node.right, needed), [], count)}; ${count}++;`);
    return js`
      let ${count} = 0;
      ${collect};
      if (${count} === 0) { ${found.pad(expr`0`)}; ${count} = 1; }
      for (let ${at} = 0; ${at} < ${count}; ${at}++) { ${found.read(at, consume)}; }`;
  });
  return [...found.declare(), ...code];
}

function fullJoin(
  builder: ClassBuilder,
  node: Join,
  needed: ColumnSet,
  { matches, kept }: Matcher,
  fromLeft: (take: Consumer) => Code,
  consume: Consumer,
): Code {
  const [lefts, rights] = ['left', 'right'].map((side) => new RowBuffer(builder, side, node.estimate?.rows));
  const paired = builder.local('paired');
  const keepLeft = (): Code => lefts.push(entriesOf(builder, node.left, needed));
  const keepRight = (): Code => rights.push(entriesOf(builder, node.right, needed));
  const fromBoth = fromLeft(() => {
    const found = builder.local('found');
    const pairs = matches((match) => js`${found} = true; ${paired}[${match}] = 1; ${keepLeft()}; ${keepRight()};`);
    return js`let ${found} = false; ${pairs}; if (!${found}) { ${keepLeft()}; ${rights.pad()}; }`;
  });
  const fromRight = kept!.forEach((index) => when(expr`${paired}[${index}] === 0`, [...lefts.pad(), ...keepRight()]));
  const output = lefts.forEach((index: Js) => rights.read(index, consume));
  return js`const ${paired} = new Uint8Array(${kept!.length}); ${lefts.declare()}; ${rights.declare()}; ${fromBoth}; ${fromRight}; ${builder.pipeline(node, output, 'output')};`;
}
