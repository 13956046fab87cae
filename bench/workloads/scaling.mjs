import analytic from './analytic.mjs';

/** The analytic workload at ten times the rows. DuckDB is the one peer quick enough to confirm the answers. */
export default (options) => {
  const workload = analytic({ ...options, scale: options.scale * 10 });
  const cases = workload.cases.map((each) => (each.engines ? { ...each, engines: ['bowler'] } : each));
  return { ...workload, engines: ['bowler', 'duckdb'], cases };
};
