// `bowler check`: verifies a database file's checksums, indexes and constraints.
import type { Invocation } from '../arguments.js';
import { Failure } from '../errors.js';
import { counted, stdout } from '../output.js';
import { forReading, withSession } from '../with-session.js';

/** Opening the file verifies its checksums, and `db.check()` verifies the rest. */
export async function checkCommand({ operands: [path] }: Invocation): Promise<void> {
  await withSession(forReading(path), [], ({ db }) => {
    const problems = db.check();
    if (problems.length > 0)
      throw new Failure([`${path} has ${counted(problems.length, 'problem')}:`, ...problems].join('\n  '));
    stdout.line('ok');
  });
}
