export { isComplete, keywords, quoteName, splitScript } from '../grammar/index.js';
export { SqlError, type Position } from '../runtime/errors.js';
export { functionNames } from '../runtime/values/index.js';
export type * from './api.js';
export { Cursor } from './cursor.js';
export { Database, Database as default, type ProcedureContext } from './database.js';
export { Statement } from './statement.js';
export type * from './system/schema.js';
export type { Transactional } from './transactional.js';
