// The `scaling` workload: the analytic workload with ten times the rows. DuckDB is the only peer that is fast enough to
// confirm the answers.
import analytic from './analytic.js';
import type { SuiteFixture } from './query-suite.js';
import type { Case, Workload, WorkloadOptions } from './workload.js';

export default (options: WorkloadOptions): Workload<SuiteFixture> => {
  const workload = analytic({ ...options, scale: options.scale * 10 });
  // A case may list its own engines, as `memory` does. DuckDB's memory isn't measured, so only Bowler runs that case.
  const cases = workload.cases.map((each): Case<SuiteFixture> =>
    each.engines ? { ...each, engines: ['bowler'] } : each,
  );
  return { ...workload, engines: ['bowler', 'duckdb'], cases };
};
