// The entry point imports nothing from bench/node_modules, because it may have to install that first.
import { parseOptions, usage, UsageError } from './harness/options.mjs';
import { buildBowler, installPeers } from './harness/prerequisites.mjs';

try {
  const options = parseOptions(process.argv.slice(2));
  if (options.help) {
    console.log(usage);
  } else {
    installPeers();
    if (options.build && options.engines.includes('bowler')) buildBowler(options.workloads);
    const { main } = await import('./harness/main.mjs');
    process.exitCode = await main(options);
  }
} catch (error) {
  if (!(error instanceof UsageError)) throw error;
  console.error(`${error.message}\nSee npm run bench -- --help`);
  process.exitCode = 2;
}
