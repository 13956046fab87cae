export { exampleQueries } from './queries.js';
export { exampleScript } from './script.js';
