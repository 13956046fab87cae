// Tests the inspector's logic that needs no browser: pipelines, graph layout, plan diffs and highlighting.
import { describe, expect, test } from 'vitest';
import type { PlanNode } from '../../engine/node.js';
import { differences, diffPlans, isSamePlan } from '../../tools/inspector/diff.js';
import { highlightLine } from '../../tools/inspector/highlight.js';
import { layOut } from '../../tools/inspector/page/plan-layout.js';
import { hotPipeline, nodesOf, pipelinesOf } from '../../tools/inspector/plans.js';

let ids = 0;
function node(operator: string, rest: Partial<PlanNode> = {}, ...children: PlanNode[]): PlanNode {
  return { id: ++ids, operator, detail: '', notes: [], children, ...rest };
}

const names = (nodes: Iterable<PlanNode>): string[] => [...nodes].map(({ operator, detail }) => detail || operator);

describe('pipelines', () => {
  const plan = (build: Partial<PlanNode> = {}, probe: Partial<PlanNode> = {}): PlanNode => {
    const join = node(
      'Hash Join',
      { rows: 500 },
      node('Table Scan', { detail: 'big', rows: 1000, ...probe }),
      node('Table Scan', { detail: 'small', rows: 10, ...build }),
    );
    const lookup = node('Index Scan', { detail: 'looked up', rows: 1 });
    const loop = node('Index Nested Loop Join', { rows: 500 }, join, lookup);
    return node('Result', {}, node('Sort', { rows: 500 }, loop));
  };

  test('end at a sort and at the build side of a hash join, and take in the inner side of a loop', () => {
    expect(pipelinesOf(plan()).map(({ members }) => names(members))).toEqual([
      ['Sort', 'Result'],
      ['big', 'Hash Join', 'Index Nested Loop Join', 'looked up', 'Sort'],
      ['small', 'Hash Join'],
    ]);
  });

  test('the hot pipeline took longest or, without times, handles most rows', () => {
    expect(hotPipeline(plan({ time: 3 }, { time: 1 }))).toMatchObject({ source: { detail: 'small' }, share: 0.75 });
    expect(hotPipeline(plan())?.source.detail).toBe('big');
    expect(hotPipeline(plan())?.share).toBeUndefined();
  });

  test('the layout keeps inputs in their order, below their parent and apart', () => {
    const root = plan();
    const { places, nodeWidth } = layOut(root);
    for (const parent of nodesOf(root)) {
      const [first, second] = parent.children.map((child) => places.get(child)!);
      if (first) expect(first.y).toBeGreaterThan(places.get(parent)!.y);
      if (second) expect(second.x).toBeGreaterThan(first.x + nodeWidth);
    }
  });
});

describe('differences', () => {
  test('are what lies outside the longest common subsequence', () => {
    expect(differences([...'abcd'], [...'acxd'])).toEqual([
      [false, true, false, false],
      [false, false, true, false],
    ]);
  });

  test('between plans go down to the word, and leave estimates aside', () => {
    const scan = (detail: string, rows: number) => node('Result', { rows }, node('Scan', { detail, rows }));
    const [before, after] = diffPlans(scan('t [a, b]', 1), scan('t [a]', 2));
    expect(after.map(({ isChanged }) => isChanged)).toEqual([false, true]);
    expect(before[1].words.flatMap(({ text, isChanged }) => (isChanged ? text : [])).join('')).toBe(', b');
    expect(isSamePlan(scan('t', 1), scan('t', 2))).toBe(true);
  });
});

test('highlighting loses no character, and sees no comment inside a string', () => {
  const line = 'const é = row.new(1e3, "a \\" // b") / 2; // #1 Scan';
  const tokens = highlightLine(line);
  expect(tokens.map(({ text }) => text).join('')).toBe(line);
  expect(tokens.filter(({ kind }) => kind !== 'plain').map(({ kind }) => kind)).toEqual([
    'keyword',
    'call',
    'number',
    'string',
    'number',
    'comment',
  ]);
});
