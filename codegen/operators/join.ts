// Emits joins. The left input drives the loop, and a matcher (matchers.ts) finds the right rows for each left row, by
// hashing or by a nested loop. This file adds what the type of join needs: NULL padding for an outer join, and stopping
// at the first match for a semi or anti join.
import type { Join } from '../../compiler/plan/nodes.js';
import {
  columnsOf,
  outerColumnsOf,
  planTraits,
  unionOf,
  VOLATILE,
  type ColumnSet,
} from '../../compiler/plan/properties.js';
import { matchesOnce } from '../../compiler/plan/uniqueness.js';
import { RowBuffer, entriesOf, SingleRow } from '../buffer.js';
import { inSubquery } from '../subqueries.js';
import { breakTo, when } from '../syntax.js';
import { expr, js, literal, type Code, type Js } from '../template.js';
import { type Consumer, type ClassBuilder } from '../class-builder.js';
import { matcherOf, type Matcher } from './matchers.js';
import { requiredColumns } from './streaming.js';

export function join(builder: ClassBuilder, node: Join, needed: ColumnSet, consume: Consumer): Code {
  const { type, left, right } = node;
  const used = requiredColumns(node, needed);
  const neededOfLeft = unionOf(used, outerColumnsOf(right));
  for (const id of columnsOf(right)) neededOfLeft.delete(id);
  const fromLeft = (take: Consumer): Code => builder.produce(left, neededOfLeft, () => builder.annotate(node, take()));
  // NOT IN: a row passes only if the IN is false, and not if it is NULL.
  if (node.nullAware) {
    const [key] = node.keys!;
    return fromLeft(() => when(expr`(${inSubquery(builder, right, [key.right], [key.left])}) === false`, consume()));
  }
  const matcher = matcherOf(builder, node, used);
  let code: Code;
  if (type === 'inner') code = fromLeft(() => matcher.matches(consume));
  else if (type === 'left') code = leftJoin(builder, node, needed, matcher, fromLeft, consume);
  else if (type === 'full') code = fullJoin(builder, node, needed, matcher, fromLeft, consume);
  else code = fromLeft(() => semiOrAntiJoin(builder, type === 'semi', matcher, consume));
  // With an empty hash table, these joins have no rows, and their left side need not run.
  const needsMatch = (type === 'inner' || type === 'semi') && (planTraits(left) & VOLATILE) === 0;
  if (needsMatch && matcher.buildRows && builder.isHot && !builder.isRepeated)
    code = when(expr`${matcher.buildRows.length} > 0`, code);
  return [...matcher.setUp(), ...code];
}

/** Emits the search for one left row's first match. A semi join passes the row if there is one, an anti join if not. */
function semiOrAntiJoin(builder: ClassBuilder, isSemi: boolean, { matches }: Matcher, consume: Consumer): Code {
  const search = builder.names.fresh('search');
  if (!isSemi) {
    return js`
      ${search}: {
        ${matches(() => breakTo(search))};
        ${consume()};
      }`;
  }
  const found = builder.local('found');
  return js`
    let ${found} = false;
    ${search}: {
      ${matches(() => js`${found} = true; ${breakTo(search)};`)};
    }
    if (${found}) {
      ${consume()};
    }`;
}

/**
 * Emits a left outer join. It collects each left row's matches, or else one row of NULLs, and then loops over them.
 * That way the consumer's code appears once, rather than once for a match and once for the padding.
 */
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
      return js`
        ${row.declare()};
        ${take};
        ${row.read(literal(0), consume)};`;
    });
  }
  const found = new RowBuffer(builder, 'matched');
  const code = fromLeft(() => {
    const [count, at] = [builder.local('count'), builder.local('at')];
    const collect = matches(() => js`${found.push(entriesOf(builder, node.right, needed), [], count)}; ${count}++;`);
    return js`
      let ${count} = 0;
      ${collect};
      if (${count} === 0) {
        ${found.pad(expr`0`)};
        ${count} = 1;
      }
      for (let ${at} = 0; ${at} < ${count}; ${at}++) {
        ${found.read(at, consume)};
      }`;
  });
  return [...found.declare(), ...code];
}

/**
 * Emits a full outer join, which is always hashed. It fills two parallel buffers with the matched pairs, the unmatched
 * left rows, and then the unmatched right rows. One loop over the buffers feeds the consumer.
 */
function fullJoin(
  builder: ClassBuilder,
  node: Join,
  needed: ColumnSet,
  { matches, buildRows }: Matcher,
  fromLeft: (take: Consumer) => Code,
  consume: Consumer,
): Code {
  const [lefts, rights] = ['left', 'right'].map((side) => new RowBuffer(builder, side, node.estimate?.rows));
  const isMatched = builder.local('is matched');
  const keepLeft = (): Code => lefts.push(entriesOf(builder, node.left, needed));
  const keepRight = (): Code => rights.push(entriesOf(builder, node.right, needed));
  const fromBoth = fromLeft(() => {
    const found = builder.local('found');
    const pairs = matches(
      (match) => js`
        ${found} = true;
        ${isMatched}[${match}] = 1;
        ${keepLeft()};
        ${keepRight()};`,
    );
    return js`
      let ${found} = false;
      ${pairs};
      if (!${found}) {
        ${keepLeft()};
        ${rights.pad()};
      }`;
  });
  const fromRight = buildRows!.forEach((index) =>
    when(expr`${isMatched}[${index}] === 0`, [...lefts.pad(), ...keepRight()]),
  );
  const output = lefts.forEach((index: Js) => rights.read(index, consume));
  return js`
    const ${isMatched} = new Uint8Array(${buildRows!.length});
    ${lefts.declare()};
    ${rights.declare()};
    ${fromBoth};
    ${builder.outline('eachUnmatched', fromRight)};
    ${builder.pipeline(node, builder.outline('eachPair', output), 'output')};`;
}
