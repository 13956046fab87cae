import type { Script } from './script.js';
import { Session, type SessionOptions } from './session.js';

/** Opens the database, runs the scripts and then the work, and closes it again. */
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

/** For a command that only looks at the database, unless it has scripts to run first. */
export function forReading(path: string | undefined, scripts: readonly Script[] = []): SessionOptions {
  return { path, quiet: true, readonly: path !== undefined && path !== ':memory:' && scripts.length === 0 };
}
