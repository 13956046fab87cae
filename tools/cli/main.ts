#!/usr/bin/env node
import { createRequire } from 'node:module';
import { parseCall, type Call } from './arguments.js';
import { runCommand } from './commands/run.js';
import { reportError, UsageError } from './errors.js';
import { stdout } from './output.js';

const load = {
  run: async () => runCommand,
  explain: async () => (await import('./commands/explain.js')).explain,
  inspect: async () => (await import('./commands/inspect.js')).inspect,
  import: async () => (await import('./commands/import.js')).importCommand,
  dump: async () => (await import('./commands/dump.js')).dumpCommand,
  check: async () => (await import('./commands/check.js')).check,
  tour: async () => (await import('./commands/tour.js')).tour,
} satisfies Record<Call['command'], () => Promise<(call: Call) => Promise<void>>>;

try {
  const call = parseCall(process.argv.slice(2));
  if (call.has('help')) stdout.line((await import('./help.js')).helpFor(call.command));
  else if (call.has('version')) stdout.line(createRequire(import.meta.url)('../package.json').version);
  else await (await load[call.command]())(call);
  stdout.flush();
} catch (error) {
  reportError(error);
  process.exitCode = error instanceof UsageError ? 2 : 1;
}
