// `registerTextTables`, with which a program gives a database the driver (driver.ts) for its text tables.
import type { Database } from '../../../engine/node.js';
import { warnOfUnknownOptions } from '../../../engine/api/unknown-options.js';
import { createDriver } from './driver.js';
import type { TextTableOptions } from './register-options.js';
import { fileVersions } from './versions.js';

/**
 * Lets the database's text tables read and write the CSV files under a directory. Call it each time that the database
 * is opened. It holds for every connection, but not for forks.
 *
 * @example
 * registerTextTables(db, { directory: 'data' });
 * db.exec(`CREATE TEXT TABLE stock (sku TEXT PRIMARY KEY, qty INT); SET TABLE stock SOURCE 'stock.csv'`);
 */
export function registerTextTables(db: Database, options: TextTableOptions): void {
  if (typeof options?.directory !== 'string' || options.directory === '')
    throw new TypeError("registerTextTables needs a directory, as in { directory: 'data' }");
  warnOfUnknownOptions('registerTextTables()', options, { names: ['directory', 'warn', 'onProgress'] });
  db.useTextFiles((files) => createDriver(files, fileVersions, options));
}
