// The entry point `bowlerdb/csv`: importing, querying and writing CSV files, and text tables over them.

export { CsvError } from './error.js';
export { importCsv, type ImportOptions, type ImportResult } from './import.js';
export type { CsvOptions } from './options.js';
export { registerReadCsv, type ReadCsv, type ReadCsvOptions } from './read-csv.js';
export type { TextTableOptions } from './text-tables/register-options.js';
export { registerTextTables } from './text-tables/register.js';
export { writeCsv, type WriteOptions } from './write.js';
