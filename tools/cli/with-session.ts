// Opens a Session for the length of one subcommand.
import type { Script } from './script.js';
import { Session, type SessionOptions } from './session.js';

/** Opens the database, runs the scripts and then `work`, and closes the database even after an error. */
export async function withSession(
  options: SessionOptions,
  scripts: readonly Script[],
  work?: (session: Session) => void | Promise<void>,
): Promise<void> {
  const session = new Session(options);
  try {
    for (const script of scripts) if (!session.isOver) await session.run(script);
    await work?.(session);
  } catch (error) {
    session.db.close();
    throw error;
  }
  session.close();
}

/**
 * Returns the options for a command that only reads. A file is opened read-only unless scripts are to run on it first.
 */
export function forReading(path: string | undefined, scripts: readonly Script[] = []): SessionOptions {
  return { path, quiet: true, readonly: path !== undefined && path !== ':memory:' && scripts.length === 0 };
}
