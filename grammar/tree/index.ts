export type * from './common.js';
export type * from './definitions.js';
export type * from './queries.js';
export type * from './statements.js';
export type * from './writes.js';
