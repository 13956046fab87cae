// The adapter for Bowler. It measures the build in dist/, and takes only its types from the sources.
import type * as Bowler from '../../engine/node.js';
import type * as BowlerCsv from '../../tools/csv/index.js';
import { collectGarbage } from '../harness/garbage.js';
import { builtEntry } from '../harness/paths.js';
import { synchronousConnection } from './connections.js';
import { standard } from './dialects.js';
import type { Adapter, Connection } from './engine.js';
import { pollute } from './pollution.js';

const { Database }: typeof Bowler = await import(builtEntry('index.js'));

/** Bowler's data is on the JavaScript heap and in ArrayBuffers, which `external` counts. */
function processBytes(): number {
  // The second collection waits for the buffers that the first one freed in the background.
  collectGarbage();
  collectGarbage();
  const { heapUsed, external } = process.memoryUsage();
  return heapUsed + external;
}

const connect = (db: Bowler.Database): Connection => ({
  ...synchronousConnection(db),
  native: db,
  bytesHeld: processBytes,
  fork: () => db.fork(),
  defineFilter: (name, fn) => db.function(name, { returns: 'BOOLEAN', params: ['INTEGER'], deterministic: true }, fn),
  async importCsv(path, table) {
    const { importCsv }: typeof BowlerCsv = await import(builtEntry('csv.js'));
    await importCsv(db, path, { table: table.name });
  },
});

export default {
  async: false,
  dialect: standard,
  open: (path, { cacheSize } = {}) => connect(new Database(path, { cacheSize })),
  pollute: () => pollute(new Database()),
} satisfies Adapter;
