// The example database, a hat shop, which `bowler tour` and `bowler inspect` use.

export { exampleQueries } from './queries.js';
export { exampleScript } from './script.js';
