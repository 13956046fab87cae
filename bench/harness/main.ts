// One run of the benchmarks: races each chosen workload, prints the tables, and writes the files that the flags ask
// for. command.ts calls it once the peers are installed.
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { formatComparison, compareRuns, readRun } from '../report/compare.js';
import { describeRun } from '../report/environment.js';
import { withRatios } from '../report/ratios.js';
import { isGap, type ResultRow, type Run } from '../report/results.js';
import { formatSummary } from '../report/summary.js';
import { formatResults } from '../report/table.js';
import { formatTargets, judgeTargets } from '../report/targets.js';
import type { Options } from './options.js';
import { planRun } from './plan.js';
import { profile } from './profile.js';
import { race } from './race.js';

/**
 * Returns the exit status: 1 if Bowler failed a case, answered wrongly or regressed. A missed target leaves it at 0.
 */
export async function main(given: Options): Promise<number> {
  const options = { ...given, scratch: scratchFolder() };
  const earlier = options.compare ? readRun(options.compare) : undefined;
  const plans = await planRun(options);
  if (options.profile) return profile(plans, options);

  const results: ResultRow[] = [];
  for (const workload of plans) {
    const rows = (await race(workload, options)).map(withRatios);
    console.log(formatResults(workload, rows));
    results.push(...rows);
  }
  const run = { ...describeRun(options), results, targets: judgeTargets(results) };
  if (run.targets.length > 0) console.log(formatTargets(run.targets, options));
  const summary = formatSummary(results);
  if (summary) console.log(summary);
  if (options.json) writeFileSync(options.json, `${JSON.stringify(run, null, 2)}\n`);
  if (options.chart) await writeChart(run, options.chart);

  const changes = earlier ? compareRuns(earlier, run) : [];
  if (earlier) console.log(formatComparison(changes, earlier, run));
  const failed = results.some(({ engines }) => isGap(engines.bowler));
  return failed || changes.some(({ verdict }) => verdict === 'regressed') ? 1 : 0;
}

async function writeChart(run: Run, path: string): Promise<void> {
  const { drawChart } = await import('../report/chart.js');
  const svg = drawChart(run);
  if (svg) writeFileSync(path, svg);
  else console.error('No chart was drawn: it needs a case timed on Bowler and on a peer.');
}

/** Makes a temporary folder that is deleted when the process ends, even by Ctrl-C. */
function scratchFolder(): string {
  const folder = mkdtempSync(join(tmpdir(), 'bowler-bench-'));
  process.on('exit', () => rmSync(folder, { recursive: true, force: true }));
  process.on('SIGINT', () => process.exit(130));
  return folder;
}
