// The `events` workload: ordinary queries on an event log with 64-bit ids, long strings and NULLs.
import { buildLogQueries, deepOffset } from '../data/build-log-queries.js';
import { buildLog } from '../data/build-log.js';
import { againstDuckDb, querySuite, type SuiteFixture } from './query-suite.js';
import type { Workload, WorkloadOptions } from './workload.js';

export default ({ scale }: WorkloadOptions): Workload<SuiteFixture> => {
  const dataset = buildLog(scale);
  return againstDuckDb({
    title: `a build farm's log of ${dataset.count.toLocaleString('en')} events`,
    ...querySuite(dataset, { ...buildLogQueries, 'deep-offset': deepOffset(dataset.count) }),
  });
};
