// The part of a Session that dot commands, the import and the dump use. They depend on this interface and not on the
// class, because the class in turn calls them.
import type { Database } from '../../engine/node.js';
import type { Display } from './formats/index.js';
import type { Progress } from './progress.js';
import type { Script } from './script.js';

export interface SessionContext {
  readonly db: Database;
  readonly display: Display;
  readonly progress: Progress;
  /** Whether each statement's time is printed. Set by `.timer`. */
  timer: boolean;
  /** Set by `.quit`, after which no more statements run. */
  isOver: boolean;
  /** Updates the progress bar with the bytes read so far, and throws if Ctrl-C was pressed. */
  readonly onProgress: (done: number, total: number) => void;
  /** Throws if Ctrl-C was pressed. Long work outside a statement must call this, since the engine cannot stop it. */
  checkInterrupt(): void;
  /** Switches to another database file, or to a new database in memory. If that fails, the old one stays open. */
  open(path: string | undefined, readonly: boolean): void;
  /** Runs a script's statements and dot commands, and stops at the first error. */
  run(script: Script): Promise<void>;
}
