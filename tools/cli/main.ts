#!/usr/bin/env node
// The entry point of the `bowler` command. It parses the command line, loads only the subcommand that is asked for,
// runs it, and turns an error into a message and an exit status.
import { createRequire } from 'node:module';
import { parseInvocation, type Invocation } from './arguments.js';
import { runCommand } from './commands/run.js';
import { reportError, UsageError } from './errors.js';
import { stdout } from './output.js';

const LOADERS = {
  run: async () => runCommand,
  explain: async () => (await import('./commands/explain.js')).explainCommand,
  inspect: async () => (await import('./commands/inspect.js')).inspectCommand,
  import: async () => (await import('./commands/import.js')).importCommand,
  dump: async () => (await import('./commands/dump.js')).dumpCommand,
  check: async () => (await import('./commands/check.js')).checkCommand,
  tour: async () => (await import('./commands/tour.js')).tourCommand,
} satisfies Record<Invocation['command'], () => Promise<(call: Invocation) => Promise<void>>>;

try {
  const call = parseInvocation(process.argv.slice(2));
  if (call.has('help')) stdout.line((await import('./help.js')).helpFor(call.command));
  else if (call.has('version')) stdout.line(createRequire(import.meta.url)('../package.json').version);
  else await (await LOADERS[call.command]())(call);
  stdout.flush();
} catch (error) {
  reportError(error);
  process.exitCode = error instanceof UsageError ? 2 : 1;
}
