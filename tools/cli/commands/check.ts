import type { Call } from '../arguments.js';
import { Failure } from '../errors.js';
import { counted, stdout } from '../output.js';
import { forReading, withSession } from '../with-session.js';

/** Opening the file verifies its checksums. */
export async function check({ operands: [path] }: Call): Promise<void> {
  await withSession(forReading(path), [], ({ db }) => {
    const problems = db.check();
    if (problems.length > 0)
      throw new Failure([`${path} has ${counted(problems.length, 'problem')}:`, ...problems].join('\n  '));
    stdout.line('ok');
  });
}
