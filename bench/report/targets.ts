// Bowler's performance targets, and the table that says which of them a run met. A target is an upper limit on a
// figure, usually on the ratio of Bowler's time to a peer's.
import type { EngineName } from '../engines/engine.js';
import type { WorkloadName } from '../workloads/index.js';
import { formatFigure, formatTable } from './format.js';
import { isGap, isMeasured, type Figure, type Gap, type Outcome, type ResultRow, type Unit } from './results.js';
import { divide } from './statistics.js';

const SQLITE = 'better-sqlite3';
const FAILED: Gap = { status: 'failed', reason: 'Bowler has no figure' };

/** What a run measured for a target. `case` names the query, if the target is about the worst one. */
type Reading = Outcome & { case?: string };

interface Target {
  name: string;
  limit: number;
  /** A target without a unit limits a ratio. */
  unit?: Unit;
  /** Returns undefined if the run did not measure what the target is about. */
  read(results: ResultRow[]): Reading | undefined;
}

interface JudgedTarget extends Omit<Target, 'read'> {
  figure: Reading;
  met: boolean;
}

type CaseId = [workload: WorkloadName, name: string];

const findRow = (results: ResultRow[], [workload, name]: CaseId) =>
  results.find((row) => row.workload === workload && row.case === name);

const bowlerOutcome = (results: ResultRow[], id: CaseId) => findRow(results, id)?.engines.bowler;

/** Limits Bowler's figure divided by a peer's. */
const versus = (workload: WorkloadName, name: string, peer: EngineName, limit: number): Target => ({
  name: `${workload} ${name} ÷ ${peer}`,
  limit,
  read(results) {
    const row = findRow(results, [workload, name]);
    return isGap(row?.engines.bowler) ? FAILED : row?.ratios[peer];
  },
});

/** Limits the highest ratio among a workload's queries. */
const worstQuery = (workload: WorkloadName, peer: EngineName, limit: number): Target => ({
  name: `${workload} worst query ÷ ${peer}`,
  limit,
  read(results) {
    const queries = results.filter((row) => row.workload === workload && row.query && row.engines[peer]);
    if (queries.some((row) => isGap(row.engines.bowler))) return FAILED;
    const ratios = queries.filter((row) => row.ratios[peer]).map((row) => ({ ...row.ratios[peer], case: row.case }));
    return ratios.sort((a, b) => b.value - a.value)[0];
  },
});

/** Limits the ratio between two of Bowler's own figures. */
const relative = (numerator: CaseId, denominator: CaseId, limit: number): Target => ({
  name: `${numerator.join(' ')} ÷ ${denominator.join(' ')}`,
  limit,
  read(results) {
    const above = bowlerOutcome(results, numerator);
    const below = bowlerOutcome(results, denominator);
    if (!above || !below) return undefined;
    return isMeasured(above) && isMeasured(below) ? divide(above, below) : FAILED;
  },
});

/** Limits the most that any query's time grows from one workload to another that has ten times the rows. */
const worstScaling = (large: WorkloadName, small: WorkloadName, limit: number): Target => ({
  name: `${large} ÷ ${small}, worst query`,
  limit,
  read(results) {
    const ratios: (Figure & { case: string })[] = [];
    for (const row of results.filter(({ workload, query }) => workload === large && query)) {
      const ratio = relative([large, row.case], [small, row.case], limit).read(results);
      if (isGap(ratio)) return { ...ratio, case: row.case };
      if (ratio) ratios.push({ ...ratio, case: row.case });
    }
    return ratios.sort((a, b) => b.value - a.value)[0];
  },
});

/** Limits the ratio between two of Bowler's sizes, after taking a fixed number of megabytes off the first. */
const growth = (after: CaseId, megabytes: number, before: CaseId, limit: number): Target => ({
  name: `(${after.join(' ')} − ${megabytes} MB) ÷ ${before.join(' ')}`,
  limit,
  read(results) {
    const above = bowlerOutcome(results, after);
    const below = bowlerOutcome(results, before);
    if (!above || !below) return undefined;
    if (!isMeasured(above) || !isMeasured(below)) return FAILED;
    return divide({ ...above, value: Math.max(0, above.value - megabytes * 1e6) }, below);
  },
});

/** Limits one of Bowler's figures. */
const absolute = (workload: WorkloadName, name: string, limit: number, unit: Unit = 'ms'): Target => ({
  name: `${workload} ${name}`,
  limit,
  unit,
  read: (results) => bowlerOutcome(results, [workload, name]),
});

const targets = [
  versus('startup', 'in-process', SQLITE, 2.5),
  versus('startup', 'in-process', 'sql.js', 1),
  versus('startup', 'whole-process', SQLITE, 2.5),
  versus('startup', 'whole-process', 'sql.js', 1),
  versus('cold', 'test-file', SQLITE, 18),
  versus('small', 'point-read', SQLITE, 1 / 3),
  versus('small', 'index-100-rows', SQLITE, 1 / 8),
  versus('small', 'new-literals', SQLITE, 1),
  versus('small', 'never-seen', SQLITE, 45),
  versus('small', 'point-update', SQLITE, 1 / 2),
  versus('small', 'insert', SQLITE, 1),
  absolute('fork', 'tiny', 1),
  absolute('fork', 'large', 1),
  versus('durable', 'commit', SQLITE, 1 / 0.9),
  versus('function', 'filter', SQLITE, 1 / 10),
  versus('documents', 'filter-and-group', SQLITE, 1 / 2),
  versus('documents', 'read-by-uuid', SQLITE, 1 / 3),
  versus('csv', 'import', SQLITE, 1),
  versus('bulk', 'insert-select', SQLITE, 1.2),
  versus('bulk', 'update-half', SQLITE, 1.2),
  versus('bulk', 'delete-half', SQLITE, 1.2),
  versus('bulk', 'large-values', SQLITE, 1.2),
  versus('bulk', 'restore-dump', SQLITE, 1.2),
  versus('bulk', 'import-csv', SQLITE, 1.2),
  worstScaling('scaling', 'analytic', 15),
  relative(['scaling', 'geomean'], ['analytic', 'geomean'], 12),
  relative(['scaling', 'load'], ['analytic', 'load'], 12),
  relative(['scaling', 'memory'], ['analytic', 'memory'], 12),
  versus('events', 'geomean', 'duckdb', 1),
  worstQuery('events', 'duckdb', 3),
  worstScaling('events', 'events-tenth', 15),
  versus('star', 'total', 'duckdb', 0.6),
  worstQuery('star', 'duckdb', 3),
  versus('star', 'first:geomean', 'duckdb', 1.2),
  worstScaling('star', 'star-tenth', 15),
  absolute('paging', 'peak-memory', 400e6, 'bytes'),
  relative(['paging', 'open:large'], ['paging', 'open:small'], 2),
  absolute('paging', 'open-killed:large', 100),
  absolute('paging', 'open-killed:small', 100),
  // The longest commit should not grow at all. The margin is for the noise in a maximum.
  relative(['paging', 'longest-commit:large'], ['paging', 'longest-commit:small'], 1.5),
  versus('paging', 'longest-commit:large', SQLITE, 3),
  versus('paging', 'longest-commit:small', SQLITE, 3),
  versus('paging', 'point-read', SQLITE, 5),
  versus('paging', 'aggregate', SQLITE, 1 / 5),
  growth(['paging', 'size-updated'], 5, ['paging', 'size-loaded'], 2),
  versus('folder', 'geomean', 'duckdb', 0.7),
  versus('folder', 'geomean', SQLITE, 1 / 3),
  worstQuery('folder', 'duckdb', 2),
  worstQuery('folder', SQLITE, 1.5),
  versus('folder', 'first:geomean', 'duckdb', 1.2),
  versus('folder', 'load', SQLITE, 1),
  versus('folder', 'memory', SQLITE, 1.3),
  relative(['folder', 'reopen'], ['folder', 'load'], 1 / 4),
  absolute('folder', 'fork', 1),
];

/** Judges the targets that this run measured. A case that Bowler failed misses its target. */
export function judgeTargets(results: ResultRow[]): JudgedTarget[] {
  return targets.flatMap(({ read, ...target }) => {
    const figure = read(results);
    return figure ? [{ ...target, figure, met: isMeasured(figure) && figure.value <= target.limit }] : [];
  });
}

export function formatTargets(
  judged: JudgedTarget[],
  { scale, cacheSize }: { scale: number; cacheSize?: number },
): string {
  const table = formatTable(
    ['target', 'measured', 'at most', 'verdict'],
    judged.map(({ name, figure, unit, limit, met }) => [
      figure.case ? `${name} (${figure.case})` : name,
      isGap(figure) ? figure.status : formatFigure(figure, unit),
      formatFigure({ value: limit, spread: null }, unit),
      met ? 'met' : 'MISSED',
    ]),
  );
  const met = judged.filter((target) => target.met).length;
  let caveat = scale === 1 ? '' : ` The targets are stated for --scale 1, and this run used ${scale}.`;
  if (cacheSize) caveat += ' The targets for a folder are stated for data in memory, and this run used --cache.';
  const summary = `${met} met, ${judged.length - met} missed, ${targets.length - judged.length} not measured.${caveat}`;
  return `## Targets\n\n${table}\n\n${summary}\n`;
}
