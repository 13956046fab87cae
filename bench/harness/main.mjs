import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { formatComparison, compareRuns, readRun } from '../report/compare.mjs';
import { describeRun } from '../report/environment.mjs';
import { withRatios } from '../report/ratios.mjs';
import { formatResults } from '../report/table.mjs';
import { formatTargets, judgeTargets } from '../report/targets.mjs';
import { loadWorkload } from '../workloads/index.mjs';
import { matchesAny, UsageError } from './options.mjs';
import { profile } from './profile.mjs';
import { race } from './race.mjs';

/** Returns the exit status: 1 if Bowler failed a case, answered wrongly or regressed. A missed target is no failure. */
export async function main(given) {
  const options = { ...given, scratch: scratchFolder() };
  const earlier = options.compare && readRun(options.compare);
  const plans = await plan(options);
  if (options.profile) return profile(plans, options);

  const results = [];
  for (const workload of plans) {
    const rows = (await race(workload, options)).map(withRatios);
    console.log(formatResults(workload, rows));
    results.push(...rows);
  }
  const run = { ...describeRun(options), results, targets: judgeTargets(results) };
  if (run.targets.length > 0) console.log(formatTargets(run.targets, options));
  if (options.json) writeFileSync(options.json, `${JSON.stringify(run, null, 2)}\n`);
  if (options.chart) await writeChart(run, options.chart);

  const changes = earlier ? compareRuns(earlier, run) : [];
  if (earlier) console.log(formatComparison(changes, earlier, run));
  const failed = results.some(({ engines }) => engines.bowler?.status);
  return failed || changes.some(({ verdict }) => verdict === 'regressed') ? 1 : 0;
}

/** The chosen workloads, each with the chosen cases that at least one chosen engine can run. */
async function plan(options) {
  const plans = [];
  for (const name of options.workloads) {
    const workload = await loadWorkload(name, options);
    const cases = workload.cases
      .filter((each) => matchesAny(options.cases, each.name))
      .map((each) => {
        const able = each.engines ?? workload.engines ?? options.engines;
        return { ...each, engines: options.engines.filter((engine) => able.includes(engine)) };
      })
      .filter((each) => each.engines.length > 0);
    const engines = options.engines.filter((engine) => cases.some((each) => each.engines.includes(engine)));
    if (cases.length > 0) plans.push({ ...workload, name, cases, engines });
  }
  if (plans.length === 0) throw new UsageError('No case matches those workloads, cases and engines.');
  return plans;
}

async function writeChart(run, path) {
  const { drawChart } = await import('../report/chart.mjs');
  const svg = drawChart(run);
  if (svg) writeFileSync(path, svg);
  else console.error('No chart was drawn: it needs a case timed on Bowler and on a peer.');
}

function scratchFolder() {
  const folder = mkdtempSync(join(tmpdir(), 'bowler-bench-'));
  process.on('exit', () => rmSync(folder, { recursive: true, force: true }));
  process.on('SIGINT', () => process.exit(130));
  return folder;
}
