// The default command, `bowler [FILE]`: runs the `-f` and `-c` scripts, or else piped input, or else starts the shell.
import { choice, type Invocation } from '../arguments.js';
import { databasePath } from '../database-path.js';
import { FORMATS } from '../formats/index.js';
import { isTerminal } from '../output.js';
import { encodingOf, openScript, scriptsOf } from '../script.js';
import { withSession } from '../with-session.js';

export async function runCommand(call: Invocation): Promise<void> {
  const path = databasePath(call.operands[0]);
  const format = choice('--format', call.value('format') ?? 'table', FORMATS);
  const options = { path, readonly: call.has('readonly'), display: { format, raw: call.has('raw') } };
  const scripts = scriptsOf(call);
  if (scripts.length > 0) return withSession(options, scripts);
  if (!isTerminal(0)) return withSession(options, [openScript('-', encodingOf(call))]);
  return (await import('../shell/shell.js')).runShell(options);
}
