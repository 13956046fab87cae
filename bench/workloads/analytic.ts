// The `analytic` workload: eleven reporting queries on a generated star schema.
import { rideQueries } from '../data/ride-queries.js';
import { rides } from '../data/rides.js';
import { querySuite, type SuiteFixture } from './query-suite.js';
import type { Workload, WorkloadOptions } from './workload.js';

export default ({ scale }: WorkloadOptions): Workload<SuiteFixture> => {
  const dataset = rides(scale);
  return {
    title: `a star schema of ${dataset.count.toLocaleString('en')} bike rides`,
    ...querySuite(dataset, rideQueries),
  };
};
