import { geometricMean, summarize } from '../report/statistics.mjs';
import { findWrongAnswers } from './answers.mjs';
import { EngineProcess } from './engine-process.mjs';

/**
 * Runs one workload and returns a row per case: `{ workload, case, unit, engines }`, where each engine has
 * `{ value, spread, samples }` or `{ status, reason }`. Only one process works at any moment.
 */
export async function race(workload, options) {
  const processes = new Map(workload.engines.map((name) => [name, new EngineProcess(name, workload.name, options)]));
  try {
    const answers = new Map();
    for (const each of workload.cases) answers.set(each, await checkAnswers(workload, each, processes));
    const rows = [];
    for (const each of workload.cases) rows.push(await timeCase(workload, each, answers.get(each), processes));
    return [...rows, ...queryRows(workload, rows, answers)];
  } finally {
    for (const child of processes.values()) child.stop();
    showProgress('');
  }
}

async function checkAnswers(workload, each, processes) {
  const replies = {};
  for (const engine of each.engines) {
    showProgress(`${workload.name}: checking ${each.name} on ${engine}`);
    replies[engine] = await processes.get(engine).request('answer', each.name);
  }
  return { ...replies, ...findWrongAnswers(replies, each) };
}

/** The engines take turns on each case, so that a slow spell of the machine falls on both sides of a ratio. */
async function timeCase(workload, each, answers, processes) {
  const engines = {};
  for (const engine of each.engines) {
    showProgress(`${workload.name}: timing ${each.name} on ${engine}`);
    const reply = answers[engine].status ? answers[engine] : await processes.get(engine).request('measure', each.name);
    engines[engine] = reply.status ? reply : summarize(reply.samples);
  }
  return { workload: workload.name, case: each.name, unit: each.unit ?? 'ms', query: each.query, engines };
}

/** A query's first run is the one that gave its answer, so that time counts only once the answer has proved right. */
function queryRows(workload, rows, answers) {
  const warm = rows.filter((row) => row.query);
  if (warm.length === 0) return [];
  const first = workload.cases
    .filter((each) => each.query)
    .map((each) => ({
      workload: workload.name,
      case: `first:${each.name}`,
      unit: 'ms',
      firstRun: true,
      engines: mapValues(answers.get(each), (reply) => (reply.status ? reply : summarize([reply.firstRun]))),
    }));
  return [meanRow('geomean', warm), ...first, meanRow('first:geomean', first)];
}

function meanRow(name, rows) {
  const engines = mapValues(rows[0].engines, (_, engine) => {
    const figures = rows.map((row) => row.engines[engine]);
    const missing = figures.filter((figure) => figure.status).length;
    return missing > 0 ? { status: 'incomplete', reason: `${missing} queries have no time` } : geometricMean(figures);
  });
  return { workload: rows[0].workload, case: name, unit: 'ms', engines };
}

const mapValues = (object, map) =>
  Object.fromEntries(Object.entries(object).map(([key, value]) => [key, map(value, key)]));

function showProgress(text) {
  if (process.stderr.isTTY) process.stderr.write(`\r\x1b[K${text}`);
}
