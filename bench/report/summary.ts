// The summary at the end of a run: for each peer, the workloads from Bowler's best to its worst, each with its best and
// its worst case. main.ts prints it.
import { engineNames } from '../engines/index.js';
import { formatFigure, formatTable } from './format.js';
import { isGap, type ResultRow } from './results.js';
import { geometricMean } from './statistics.js';

interface Line {
  /** The mean ratio, or Infinity if Bowler failed a case. */
  rank: number;
  cells: string[];
}

/** Returns undefined if nothing was compared with a peer. */
export function formatSummary(results: ResultRow[]): string | undefined {
  const workloads = [...new Set(results.map((row) => row.workload))];
  const peers = engineNames.filter((engine) => engine !== 'bowler');
  const lines = peers.flatMap((peer) =>
    workloads.flatMap((workload) => lineOf(results, workload, peer) ?? []).sort((a, b) => a.rank - b.rank),
  );
  if (lines.length === 0) return undefined;
  const header = ['bowler ÷', 'workload', 'geomean', 'best case', 'worst case'];
  const rows = lines.map(({ cells }) => cells);
  return `## Summary: from the best workload to the worst\n\n${formatTable(header, rows, 2)}\n`;
}

/** A workload with queries is judged by their warm runs, and any other by all its timed cases. */
function lineOf(results: ResultRow[], workload: string, peer: string): Line | undefined {
  const timed = results.filter((row) => row.workload === workload && row.unit === 'ms' && row.engines[peer]);
  const cases = timed.some((row) => row.query) ? timed.filter((row) => row.query) : timed;
  const failed = cases.find((row) => isGap(row.engines.bowler));
  if (failed) return { rank: Infinity, cells: [peer, workload, 'incomplete', '', `${failed.case} failed`] };

  const compared = cases.filter((row) => row.ratios[peer]).sort((a, b) => a.ratios[peer].value - b.ratios[peer].value);
  if (compared.length === 0) return undefined;
  const mean = geometricMean(compared.map((row) => row.ratios[peer]));
  const describe = (row: ResultRow) => `${row.case} ${formatFigure({ ...row.ratios[peer], spread: null })}`;
  return {
    rank: mean.value,
    cells: [peer, workload, formatFigure(mean), describe(compared[0]), describe(compared.at(-1)!)],
  };
}
