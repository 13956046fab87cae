// The entry point `bowlerdb/csv`: importing, querying and writing CSV files.

export { CsvError } from './error.js';
export { importCsv, type ImportOptions, type ImportResult } from './import.js';
export type { CsvOptions } from './options.js';
export { registerReadCsv, type ReadCsv, type ReadCsvOptions } from './read-csv.js';
export { writeCsv, type WriteOptions } from './write.js';
