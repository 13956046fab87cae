// The plan verifier rejects a plan that breaks one of its invariants, and the optimizer runs it after every pass.
import { expect, test } from 'vitest';
import { optimize } from '../../../compiler/optimizer.js';
import { ColumnSource, compare, constant, exists, filter } from '../../../compiler/plan/expressions.js';
import type { Column, Expression, Join, Plan, Result, Values } from '../../../compiler/plan/nodes.js';
import { verifyPlan } from '../../../compiler/plan/verify.js';
import { BOOLEAN, INTEGER } from '../../../runtime/types/index.js';

const columns = new ColumnSource();
const [a, b, stray] = ['a', 'b', 'stray'].map((name) => columns.column(name, INTEGER, false));
const valuesOf = (column: Column): Values => ({ kind: 'Values', columns: [column], rows: [[constant(1, INTEGER)]] });
const [left, right] = [valuesOf(a), valuesOf(b)];
const join: Join = { kind: 'Join', type: 'inner', left, right };
const correlated = filter(right, [compare('=', a, b)]);
const resultOf = (input: Plan, value: Expression): Result => ({
  kind: 'Result',
  input,
  outputs: [{ label: 'x', value }],
});
const inSet = (values: number[]): Expression => ({ kind: 'InSet', args: [a], values, type: BOOLEAN, nullable: false });

test.each<[string, Plan]>([
  ['a correlated subquery', filter(left, [exists(correlated)])],
  ['a nested loop join whose right side reads its left', { ...join, right: correlated }],
  ['a hash join', { ...join, keys: [{ left: a, right: b, matchesNull: false }] }],
  ['a sorted list', filter(left, [inSet([1, 2])])],
])('accepts %s', (_, plan) => {
  expect(() => verifyPlan(plan, 'aPass', 'lowered')).not.toThrow();
});

test.each<[string, Plan, string]>([
  ['a column that nothing defines', resultOf(left, stray), 'the column stray'],
  ['a column from the right of a semi join', resultOf({ ...join, type: 'semi' }, b), 'the column b'],
  ['a hash join whose build side reads its probe side', { ...join, right: correlated, keys: [] }, 'the column a'],
  ['a hash key with its sides swapped', { ...join, keys: [{ left: b, right: a, matchesNull: false }] }, 'the column b'],
  ['a join whose sides share a column', { ...join, right: left }, 'the sides of a join'],
  ['a null-aware inner join', { ...join, nullAware: true }, 'a join of type inner'],
  ['a Reuse outside its With', { kind: 'Reuse', buffer: columns.nextId(), name: 'w', columns: [] }, 'the buffer of w'],
  ['a row of too few values', { ...left, rows: [[]] }, 'a row of a Values'],
  ['a Result below the root', resultOf(resultOf(left, a), a), 'a Result is below the root'],
  ['an unsorted list', filter(left, [inSet([2, 1])]), 'the values of an InSet'],
])('rejects %s', (_, plan, problem) => {
  expect(() => verifyPlan(plan, 'aPass', 'logical')).toThrow(`Broken plan after aPass: ${problem}`);
});

test('asks more of a plan at each stage', () => {
  const withAny = filter(left, [{ ...exists(right), form: 'any', args: [compare('<', a, b)] }]);
  verifyPlan(withAny, 'aPass', 'logical');
  expect(() => verifyPlan(withAny, 'aPass', 'lowered')).toThrow('has not been lowered');
  verifyPlan(left, 'aPass', 'lowered');
  expect(() => verifyPlan(left, 'aPass', 'physical')).toThrow('has no estimate');
});

test('the optimizer verifies the bound plan, and the plan after each pass', () => {
  const storeOf = () => expect.unreachable('the plan reads no table');
  const run = (root: Result, observe?: (pass: string, plan: Plan) => void) =>
    optimize(root, columns, { storeOf, disabledPasses: [], observe });
  expect(() => run(resultOf(left, stray))).toThrow('Broken plan after bind');

  const passes: string[] = [];
  run(resultOf(left, a), (pass) => passes.push(pass));
  expect(passes.at(-1)).toBe('choosePlan');
  // Damage done to one pass's result is still there after the next pass, which gets the blame.
  for (let at = 1; at < passes.length; at++) {
    const damage = (pass: string, plan: Plan): void => {
      if (pass === passes[at - 1]) Object.assign(plan, resultOf(left, stray));
    };
    expect(() => run(resultOf(left, a), damage)).toThrow(`Broken plan after ${passes[at]}:`);
  }
});
