import type { PlanNode } from '../../engine/index.js';

/** Past this many cells the comparison would stall the page, and all that differs at all counts as changed. */
const MOST_CELLS = 4_000_000;

/** For each item of either list, whether it is outside their longest common subsequence. */
export function differences(before: readonly string[], after: readonly string[]): [boolean[], boolean[]] {
  if (before.length * after.length > MOST_CELLS) {
    const [had, has] = [new Set(before), new Set(after)];
    return [before.map((item) => !has.has(item)), after.map((item) => !had.has(item))];
  }
  const width = after.length + 1;
  const common = new Uint32Array((before.length + 1) * width);
  for (let a = before.length - 1; a >= 0; a--) {
    for (let b = after.length - 1; b >= 0; b--) {
      const at = a * width + b;
      common[at] = before[a] === after[b] ? common[at + width + 1] + 1 : Math.max(common[at + width], common[at + 1]);
    }
  }
  const [removed, added] = [before.map(() => true), after.map(() => true)];
  for (let a = 0, b = 0; a < before.length && b < after.length;) {
    if (before[a] === after[b]) removed[a++] = added[b++] = false;
    else if (common[(a + 1) * width + b] >= common[a * width + b + 1]) a++;
    else b++;
  }
  return [removed, added];
}

export interface PlanLine {
  readonly depth: number;
  /** Empty for a note. */
  readonly operator: string;
  readonly isChanged: boolean;
  /** Its detail. Where a changed line has a counterpart, the words that differ are marked. */
  readonly words: readonly { readonly text: string; readonly isChanged: boolean }[];
}

interface Line {
  readonly depth: number;
  readonly operator: string;
  readonly detail: string;
}

const linesOf = ({ operator, detail, notes, children }: PlanNode, depth = 0): Line[] => [
  { depth, operator, detail },
  ...notes.map((note) => ({ depth: depth + 1, operator: '', detail: note })),
  ...children.flatMap((child) => linesOf(child, depth + 1)),
];

const keyOf = ({ operator, detail }: Line): string => `${operator} ${detail}`;
const wordsOf = ({ detail }: Line): string[] => detail.match(/[\p{L}\d_.]+|\s+|./gsu) ?? [];

/** Lines with the same family are versions of one operator: `Scan t` and `Index Scan t`, or any two filters. */
function familyOf(line: Line): string {
  const kind = line.operator.split(' ').at(-1)!;
  return kind === 'Scan' ? `Scan ${wordsOf(line)[0]}` : kind;
}

/** Two plans as lines, with what differs marked. Estimates are left out, as they would differ on every line. */
export function diffPlans(before: PlanNode, after: PlanNode): [PlanLine[], PlanLine[]] {
  const sides = [linesOf(before), linesOf(after)];
  const changed = differences(sides[0].map(keyOf), sides[1].map(keyOf));
  const [removed, added] = sides.map((lines, side) => lines.filter((_, at) => changed[side][at]));
  const marks = new Map<Line, boolean[]>();
  for (const line of removed) {
    const free = added.filter((other) => !marks.has(other) && familyOf(other) === familyOf(line));
    const match =
      free.find((other) => other.detail === line.detail) ?? (line.operator.endsWith('Join') ? undefined : free[0]);
    if (!match) continue;
    const [lost, gained] = differences(wordsOf(line), wordsOf(match));
    marks.set(line, lost).set(match, gained);
  }
  const [first, second] = sides.map((lines, side) =>
    lines.map((line, at) => ({
      depth: line.depth,
      operator: line.operator,
      isChanged: changed[side][at],
      words: wordsOf(line).map((text, word) => ({ text, isChanged: marks.get(line)?.[word] ?? false })),
    })),
  );
  return [first, second];
}

/** Whether they have the same operators in the same places, whatever their figures. */
export function isSamePlan(a: PlanNode, b: PlanNode): boolean {
  return JSON.stringify(linesOf(a)) === JSON.stringify(linesOf(b));
}
