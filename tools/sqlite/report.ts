// Collects what an import has to tell the user, and runs the statements that may fail without ending it.
import { SqlError, type Database } from '../../engine/node.js';
import { Untranslatable } from './error.js';

/** The errors that are about the SQL or the rows. Any other, such as a full disk, ends the import. */
const REFUSAL = /^(0A|2[0-3]|42|53200|54|X0)/;

export class Report {
  readonly warnings: string[] = [];

  warn(message: string): void {
    this.warnings.push(message);
  }

  /** Runs `create`. If the object can't be carried over, names it, and returns false. */
  attempt(subject: string, create: () => void): boolean {
    try {
      create();
      return true;
    } catch (error) {
      this.warn(`${subject} is left out, because ${reasonOf(error)}.`);
      return false;
    }
  }
}

/** Returns why an object can't be carried over, to follow "because". Rethrows an error that is not about the object. */
export function reasonOf(error: unknown): string {
  if (error instanceof Untranslatable) return error.message;
  if (!(error instanceof SqlError) || !REFUSAL.test(error.sqlState)) throw error;
  return `Bowler refuses it: ${error.message.replace(/[.?]$/, '')} (${error.sqlState})`;
}

/** Runs `work` under a savepoint, so that an error undoes all of it. */
export function atomically<Result>(db: Database, work: () => Result): Result {
  return db.transaction(work)();
}

/** Returns SQL or a value on one line of moderate length, for a message. */
export function excerpt(text: string, maxLength = 80): string {
  const line = text.slice(0, 1000).replace(/\s+/g, ' ');
  return line.length > maxLength ? `${line.slice(0, maxLength - 1)}…` : line;
}
