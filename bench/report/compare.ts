// Finds regressions for `--compare`, by comparing a run with an earlier one that `--json` wrote. It compares ratios and
// not times, because a ratio carries over to a busier or a different machine.
import { readFileSync } from 'node:fs';
import { UsageError } from '../harness/usage-error.js';
import { formatFigure, formatTable } from './format.js';
import { isGap, type Figure, type Run } from './results.js';
import { divide } from './statistics.js';

// A ratio that moves by less than these fractions counts as the same.
const MIN_CHANGE = 0.1;
const MIN_CHANGE_OF_SINGLE_SAMPLES = 0.3;

type Verdict = 'regressed' | 'improved' | 'same';

/** One ratio in the two runs. */
interface Change {
  name: string;
  before: Figure;
  /** Missing if Bowler now fails the case. */
  after?: Figure;
  verdict: Verdict;
}

export function readRun(path: string): Run {
  try {
    const run = JSON.parse(readFileSync(path, 'utf8'));
    if (!Array.isArray(run?.results)) throw new Error('it was not written by --json');
    return run;
  } catch (error) {
    throw new UsageError(`Cannot compare with ${path}: ${(error as Error).message}`);
  }
}

/** Judges each ratio that both runs have. A case that Bowler now fails has regressed. */
export function compareRuns(earlier: Run, run: Run): Change[] {
  // A single query's first run is one short sample, too noisy to judge. Their mean is judged.
  const rows = run.results.filter((row) => !row.firstRun);
  return rows.flatMap((row) => {
    const old = earlier.results.find((each) => each.workload === row.workload && each.case === row.case);
    return Object.entries(old?.ratios ?? {}).flatMap(([peer, before]): Change[] => {
      const change = { name: `${row.workload} ${row.case} ÷ ${peer}`, before, after: row.ratios[peer] };
      if (isGap(row.engines.bowler)) return [{ ...change, verdict: 'regressed' }];
      return change.after ? [{ ...change, verdict: verdictOn(divide(change.after, before)) }] : [];
    });
  });
}

function verdictOn({ value, spread }: Figure): Verdict {
  const noise = 1 + (spread === null ? MIN_CHANGE_OF_SINGLE_SAMPLES : Math.max(MIN_CHANGE, 2 * spread));
  if (value > noise) return 'regressed';
  return value < 1 / noise ? 'improved' : 'same';
}

export function formatComparison(changes: Change[], earlier: Run, run: Run): string {
  const count = (verdict: string) => `${changes.filter((change) => change.verdict === verdict).length} ${verdict}`;
  const rows = changes
    .filter(({ verdict }) => verdict !== 'same')
    .map(({ name, before, after, verdict }) => [
      name,
      formatFigure(before),
      after ? formatFigure(after) : 'failed',
      verdict === 'regressed' ? 'REGRESSED' : verdict,
    ]);
  const sameFolder = earlier.folder === run.folder && earlier.cacheSize === run.cacheSize;
  const sameData = earlier.scale === run.scale && (!earlier.folder || !run.folder || sameFolder);
  const parts = [
    `## Compared with the run of ${earlier.date}`,
    rows.length > 0 && formatTable(['ratio', 'before', 'now', 'verdict'], rows),
    `${['regressed', 'improved', 'same'].map(count).join(', ')}.`,
    !sameData && 'The two runs differ in --scale, --folder or --cache.',
  ];
  return `${parts.filter(Boolean).join('\n\n')}\n`;
}
