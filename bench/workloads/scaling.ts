// The `scaling` workload: the analytic workload with ten times the rows. DuckDB is the only peer that is fast enough to
// confirm the answers.
import analytic from './analytic.js';
import { againstDuckDb, type SuiteFixture } from './query-suite.js';
import type { Workload, WorkloadOptions } from './workload.js';

export default (options: WorkloadOptions): Workload<SuiteFixture> =>
  againstDuckDb(analytic({ ...options, scale: options.scale * 10 }));
