// What the engine uses of the persistence layer: opening a database file, and making or reading a whole copy.

export type { Contents } from './contents.js';
export { deserialize, serialize, writeBackup } from './copies.js';
export type { DatabaseFile } from './database-file.js';
export type { FileSystem } from './file-system.js';
export { openDatabaseFile } from './open.js';
