// The `star` workload: queries on a star schema whose row counts are hard to estimate.
import { clinicQueries } from '../data/clinic-queries.js';
import { clinics } from '../data/clinics.js';
import { againstDuckDb, querySuite, type SuiteFixture } from './query-suite.js';
import type { Workload, WorkloadOptions } from './workload.js';

export default ({ scale }: WorkloadOptions): Workload<SuiteFixture> => {
  const dataset = clinics(scale);
  return againstDuckDb({
    title: `a star schema of ${dataset.count.toLocaleString('en')} visits to the vet`,
    ...querySuite(dataset, clinicQueries),
  });
};
