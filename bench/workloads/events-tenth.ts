// The `events-tenth` workload: the events workload with a tenth of the rows, to show how each query's time grows.
import type { SuiteFixture } from './query-suite.js';
import events from './events.js';
import type { Workload, WorkloadOptions } from './workload.js';

export default (options: WorkloadOptions): Workload<SuiteFixture> => events({ ...options, scale: options.scale / 10 });
