// What the engine uses of runtime/persistence/.

export { emptyContents, type Contents } from './contents.js';
export { deserialize, serialize, writeBackup } from './copies.js';
export type { DatabaseFile, FileReport } from './database-file.js';
export type { FilePager } from './file-pager.js';
export type { FileSystem } from './file-system.js';
export { openDatabaseFile } from './open.js';
