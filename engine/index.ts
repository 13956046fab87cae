// The public API of `bowlerdb`, and the entry point for browsers. `node.ts` adds file access to it for Node.

export { isComplete, keywords, quoteName, splitScript } from '../grammar/index.js';
export { SqlError, SqlState, type Position } from '../runtime/types/errors.js';
export { functionNames } from '../runtime/functions/index.js';
export { JsonText } from '../runtime/execution/routines/json-text.js';
export type * from './api/types.js';
export { Cursor } from './api/cursor.js';
export { Database, Database as default, type ProcedureContext } from './api/database.js';
export { sql, type Fragment, type SqlTag } from './api/fragment.js';
export { Statement } from './api/statement.js';
export type * from './system/schema.js';
/** @internal */
export type * from './commands/text-tables/driver.js';
/** @internal */
export type { FileHandle, FileSystem } from '../runtime/persistence/file-system.js';
export type { Transactional } from './api/transactional.js';
