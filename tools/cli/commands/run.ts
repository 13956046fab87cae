// The default command, `bowler [FILE]`: runs the `-f` and `-c` scripts, or else piped input, or else starts the shell.
import { choice, type Invocation } from '../arguments.js';
import { UsageError } from '../errors.js';
import { FORMATS } from '../formats/index.js';
import { isTerminal } from '../output.js';
import { encodingOf, openScript, scriptsOf } from '../script.js';
import { withSession } from '../with-session.js';

export async function runCommand(call: Invocation): Promise<void> {
  const path = call.operands[0] === ':memory:' ? undefined : call.operands[0];
  if (path !== undefined) checkIsDatabase(path);
  const format = choice('--format', call.value('format') ?? 'table', FORMATS);
  const options = { path, readonly: call.has('readonly'), display: { format, raw: call.has('raw') } };
  const scripts = scriptsOf(call);
  if (scripts.length > 0) return withSession(options, scripts);
  if (!isTerminal(0)) return withSession(options, [openScript('-', encodingOf(call))]);
  return (await import('../shell/shell.js')).runShell(options);
}

/** Refuses a script, a CSV file or SQL in the place of FILE, which would otherwise create a database of that name. */
function checkIsDatabase(path: string): void {
  if (/\.sql$/i.test(path)) throw new UsageError(`${path} looks like a script. To run it: bowler -f ${path}`);
  if (/\.[ct]sv$/i.test(path)) {
    throw new UsageError(`${path} looks like a CSV file. To query it: bowler -c "SELECT * FROM read_csv('${path}')"`);
  }
  if (/^(select|values|insert|create|with)\s.*(\sfrom\s|[(;*]|\d$)/is.test(path))
    throw new UsageError('SQL goes after -c.');
}
