import { formatFigure, formatTable } from './format.mjs';
import { isMeasured } from './ratios.mjs';
import { divide } from './statistics.mjs';

const SQLITE = 'better-sqlite3';

const find = (results, workload, name) => results.find((row) => row.workload === workload && row.case === name);
const bowler = (results, [workload, name]) => find(results, workload, name)?.engines.bowler;

/** Each of these makes a target: a figure to read from the results, and the most that it may be. */
const versus = (workload, name, peer, limit) => ({
  name: `${workload} ${name} ÷ ${peer}`,
  limit,
  read: (results) => (bowler(results, [workload, name])?.status ? FAILED : find(results, workload, name)?.ratios[peer]),
});

const worstQuery = (workload, peer, limit) => ({
  name: `${workload} worst query ÷ ${peer}`,
  limit,
  read(results) {
    const queries = results.filter((row) => row.workload === workload && row.query && row.engines[peer]);
    if (queries.some((row) => row.engines.bowler?.status)) return FAILED;
    const ratios = queries.filter((row) => row.ratios[peer]).map((row) => ({ ...row.ratios[peer], case: row.case }));
    return ratios.sort((a, b) => b.value - a.value)[0];
  },
});

const relative = (numerator, denominator, limit) => ({
  name: `${numerator.join(' ')} ÷ ${denominator.join(' ')}`,
  limit,
  read(results) {
    const figures = [bowler(results, numerator), bowler(results, denominator)];
    if (figures.includes(undefined)) return undefined;
    return figures.every(isMeasured) ? divide(...figures) : FAILED;
  },
});

const absolute = (workload, name, limit) => ({
  name: `${workload} ${name}`,
  limit,
  unit: 'ms',
  read: (results) => bowler(results, [workload, name]),
});

const FAILED = { status: 'failed' };

const targets = [
  versus('startup', 'in-process', SQLITE, 2.5),
  versus('startup', 'in-process', 'sql.js', 1),
  versus('startup', 'whole-process', SQLITE, 2.5),
  versus('startup', 'whole-process', 'sql.js', 1),
  versus('small', 'point-read', SQLITE, 1 / 3),
  versus('small', 'index-100-rows', SQLITE, 1 / 8),
  versus('small', 'new-literals', SQLITE, 1),
  versus('small', 'never-seen', SQLITE, 60),
  versus('small', 'point-update', SQLITE, 1 / 2),
  versus('small', 'insert', SQLITE, 1),
  absolute('fork', 'tiny', 1),
  absolute('fork', 'large', 1),
  versus('durable', 'commit', SQLITE, 1 / 0.9),
  versus('function', 'filter', SQLITE, 1 / 10),
  versus('csv', 'import', SQLITE, 1),
  relative(['scaling', 'geomean'], ['analytic', 'geomean'], 12),
  relative(['scaling', 'load'], ['analytic', 'load'], 12),
  relative(['scaling', 'memory'], ['analytic', 'memory'], 12),
  versus('folder', 'geomean', 'duckdb', 0.7),
  versus('folder', 'geomean', SQLITE, 1 / 3),
  worstQuery('folder', 'duckdb', 2),
  worstQuery('folder', SQLITE, 1.5),
  versus('folder', 'first:geomean', 'duckdb', 2),
  versus('folder', 'load', SQLITE, 1),
  versus('folder', 'memory', SQLITE, 1.3),
  relative(['folder', 'reopen'], ['folder', 'load'], 1 / 4),
  absolute('folder', 'fork', 1),
];

/** The targets on which this run has something to say. A case that Bowler failed misses its target. */
export function judgeTargets(results) {
  return targets.flatMap(({ read, ...target }) => {
    const figure = read(results);
    return figure ? [{ ...target, figure, met: isMeasured(figure) && figure.value <= target.limit }] : [];
  });
}

export function formatTargets(judged, { scale }) {
  const table = formatTable(
    ['target', 'measured', 'at most', 'verdict'],
    judged.map(({ name, figure, unit, limit, met }) => [
      figure.case ? `${name} (${figure.case})` : name,
      figure.status ?? formatFigure(figure, unit),
      formatFigure({ value: limit }, unit),
      met ? 'met' : 'MISSED',
    ]),
  );
  const met = judged.filter((target) => target.met).length;
  const caveat = scale === 1 ? '' : ` The targets are stated for --scale 1, and this run used ${scale}.`;
  const summary = `${met} met, ${judged.length - met} missed, ${targets.length - judged.length} not measured.${caveat}`;
  return `## Targets\n\n${table}\n\n${summary}\n`;
}
