// Compares two plans for the inspector: a longest-common-subsequence diff of their lines, and then of the words in each
// pair of changed lines.
import type { PlanNode } from '../../engine/index.js';

/** A larger LCS table would stall the page. Beyond it, an item counts as changed only if the other list lacks it. */
const MAX_LCS_CELLS = 4_000_000;

/** For each item of either list, whether it is outside their longest common subsequence. */
export function differences(before: readonly string[], after: readonly string[]): [boolean[], boolean[]] {
  if (before.length * after.length > MAX_LCS_CELLS) {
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
    if (before[a] === after[b]) {
      removed[a++] = false;
      added[b++] = false;
    } else if (common[(a + 1) * width + b] >= common[a * width + b + 1]) a++;
    else b++;
  }
  return [removed, added];
}

export interface PlanLine {
  readonly depth: number;
  /** The operator's name, or empty if the line is a note. */
  readonly operator: string;
  readonly isChanged: boolean;
  /** The words of the operator's detail. If a changed line has a counterpart, the words that differ are marked. */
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

/** Returns both plans as lines, with the differences marked. Estimates are left out, as they differ on every line. */
export function diffPlans(before: PlanNode, after: PlanNode): [PlanLine[], PlanLine[]] {
  const sides = [linesOf(before), linesOf(after)];
  const changed = differences(sides[0].map(keyOf), sides[1].map(keyOf));
  const [removed, added] = sides.map((lines, side) => lines.filter((_, at) => changed[side][at]));
  const marks = new Map<Line, boolean[]>();
  // Pair each removed line with an added line of its family. Joins are paired only if their conditions are the same.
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

/** Whether two plans have the same operators in the same places, ignoring estimates and timings. */
export function isSamePlan(a: PlanNode, b: PlanNode): boolean {
  return JSON.stringify(linesOf(a)) === JSON.stringify(linesOf(b));
}
