// The `star-tenth` workload: the star workload with a tenth of the rows, to show how each query's time grows.
import type { SuiteFixture } from './query-suite.js';
import star from './star.js';
import type { Workload, WorkloadOptions } from './workload.js';

export default (options: WorkloadOptions): Workload<SuiteFixture> => star({ ...options, scale: options.scale / 10 });
