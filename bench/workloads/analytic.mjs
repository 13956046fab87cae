import { rideQueries } from '../data/ride-queries.mjs';
import { rides } from '../data/rides.mjs';
import { querySuite } from './query-suite.mjs';

export default ({ scale }) => {
  const dataset = rides(scale);
  return {
    title: `a star schema of ${dataset.count.toLocaleString('en')} bike rides`,
    ...querySuite(dataset, rideQueries),
  };
};
