// The types of the syntax tree, which the parser builds and the binder reads. Names in it are not resolved yet.

export type * from './common.js';
export type * from './definitions.js';
export type * from './queries.js';
export type * from './statements.js';
export type * from './writes.js';
