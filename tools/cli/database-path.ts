// Checks the name of a database file that the user gave, on the command line or to `.open`.
import { isDumpFile } from '../sqlite/detect.js';
import { UsageError } from './errors.js';

/** Returns the file to open, or `undefined` for a database in memory. */
export function databasePath(given: string | undefined): string | undefined {
  if (given === undefined || given === ':memory:') return undefined;
  checkIsDatabase(given);
  return given;
}

/** Refuses a script, a CSV file or SQL in the place of FILE, which would otherwise create a database of that name. */
function checkIsDatabase(path: string): void {
  if (isDumpFile(path)) throw new UsageError(`${path} is a SQLite dump. To load it: bowler import NEW.db ${path}`);
  if (/\.sql$/i.test(path)) throw new UsageError(`${path} looks like a script. To run it: bowler -f ${path}`);
  if (/\.[ct]sv$/i.test(path)) {
    throw new UsageError(`${path} looks like a CSV file. To query it: bowler -c "SELECT * FROM read_csv('${path}')"`);
  }
  if (/^(select|values|insert|create|with)\s.*(\sfrom\s|[(;*]|\d$)/is.test(path))
    throw new UsageError('SQL goes after -c.');
}
