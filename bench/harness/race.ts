// Runs one workload on its engines, for main.ts: first checks every answer, then times every case.
// Each engine has a process of its own, and only one process works at any moment.
import type { EngineName } from '../engines/engine.js';
import { isGap, isMeasured, type CaseResult, type Figure, type Gap, type Outcome } from '../report/results.js';
import { geometricMean, sum, summarize } from '../report/statistics.js';
import { findWrongAnswers } from './answers.js';
import { EngineProcess } from './engine-process.js';
import type { RunOptions } from './options.js';
import type { PlannedCase, PlannedWorkload } from './plan.js';
import type { CaseReplies } from './protocol.js';

type Processes = Map<EngineName, EngineProcess>;
/** Each engine's answer to one case, by the engine's name. */
type Answers = Record<string, CaseReplies['answer'] | Gap>;

/** Returns a result for each case, followed by the first runs, geometric means and totals of any queries. */
export async function race(workload: PlannedWorkload, options: RunOptions): Promise<CaseResult[]> {
  const processes = new Map(workload.engines.map((name) => [name, new EngineProcess(name, workload, options)]));
  try {
    const answers = new Map<PlannedCase, Answers>();
    for (const each of workload.cases) answers.set(each, await checkAnswers(workload, each, processes));
    const rows: CaseResult[] = [];
    for (const each of workload.cases) rows.push(await timeCase(workload, each, answers.get(each)!, processes));
    return [...rows, ...queryRows(workload, rows, answers)];
  } finally {
    for (const child of processes.values()) child.stop();
    showProgress('');
  }
}

/** Asks each engine for its answer, and replaces each wrong one with a gap. */
async function checkAnswers(workload: PlannedWorkload, each: PlannedCase, processes: Processes): Promise<Answers> {
  const replies: Answers = {};
  for (const engine of each.engines) {
    showProgress(`${workload.name}: checking ${each.name} on ${engine}`);
    replies[engine] = await processes.get(engine)!.request('answer', each.name);
  }
  return { ...replies, ...findWrongAnswers(replies, each) };
}

/** The engines take turns on each case, so that a busy moment of the machine slows both sides of a ratio. */
async function timeCase(
  workload: PlannedWorkload,
  each: PlannedCase,
  answers: Answers,
  processes: Processes,
): Promise<CaseResult> {
  const engines: Record<string, Outcome> = {};
  for (const engine of each.engines) {
    showProgress(`${workload.name}: timing ${each.name} on ${engine}`);
    const answer = answers[engine];
    const reply = isGap(answer) ? answer : await processes.get(engine)!.request('measure', each.name);
    engines[engine] = isGap(reply) ? reply : summarize(reply.samples);
  }
  return { workload: workload.name, case: each.name, unit: each.unit ?? 'ms', query: each.query, engines };
}

/** Returns the `geomean`, `total` and `first:` rows. A query's first run is the one that gave its answer. */
function queryRows(workload: PlannedWorkload, rows: CaseResult[], answers: Map<PlannedCase, Answers>): CaseResult[] {
  const warm = rows.filter((row) => row.query);
  if (warm.length === 0) return [];
  const first = workload.cases
    .filter((each) => each.query)
    .map((each): CaseResult => ({
      workload: workload.name,
      case: `first:${each.name}`,
      unit: 'ms',
      firstRun: true,
      engines: mapValues(answers.get(each)!, (reply) => (isGap(reply) ? reply : summarize([reply.firstRun]))),
    }));
  return [
    combinedRow('geomean', warm, geometricMean),
    combinedRow('total', warm, sum),
    ...first,
    combinedRow('first:geomean', first, geometricMean),
  ];
}

/** An engine gets a mean or a total only if it has a time for every query. */
function combinedRow(name: string, rows: CaseResult[], combine: (figures: Figure[]) => Figure): CaseResult {
  const engines = mapValues(rows[0].engines, (_, engine): Outcome => {
    const figures = rows.map((row) => row.engines[engine]).filter(isMeasured);
    const missing = rows.length - figures.length;
    return missing > 0 ? { status: 'incomplete', reason: `${missing} queries have no time` } : combine(figures);
  });
  return { workload: rows[0].workload, case: name, unit: 'ms', engines };
}

function mapValues<From, To>(object: Record<string, From>, map: (value: From, key: string) => To): Record<string, To> {
  return Object.fromEntries(Object.entries(object).map(([key, value]) => [key, map(value, key)]));
}

function showProgress(text: string): void {
  if (process.stderr.isTTY) process.stderr.write(`\r\x1b[K${text}`);
}
