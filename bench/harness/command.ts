// The benchmark command, started by bench/run.mjs: reads the flags, installs the peers, builds Bowler and runs main.ts.
// Nothing that this file imports statically may need bench/node_modules, which may not exist yet.
import { parseOptions, usage } from './options.js';
import { buildBowler, installPeers } from './prerequisites.js';
import { UsageError } from './usage-error.js';

try {
  const options = parseOptions(process.argv.slice(2));
  if (options.help) {
    console.log(usage);
  } else {
    installPeers();
    if (options.build && options.engines.includes('bowler')) buildBowler(options.workloads);
    const { main } = await import('./main.js');
    process.exitCode = await main(options);
  }
} catch (error) {
  if (!(error instanceof UsageError)) throw error;
  console.error(`${error.message}\nSee npm run bench -- --help`);
  process.exitCode = 2;
}
