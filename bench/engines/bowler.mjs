import { synchronousConnection } from './connections.mjs';
import { standard } from './dialects.mjs';
import { pollute } from './pollution.mjs';

/** By URL, so that linting doesn't depend on a build. */
const importBuilt = (file) => import(new URL(`../../dist/commonjs/${file}`, import.meta.url).href);

const { Database } = await importBuilt('index.js');

/** Bowler has no memory apart from the process's. `external` includes every ArrayBuffer. */
function processBytes() {
  // The second collection waits for the buffers that the first one freed in the background.
  globalThis.gc();
  globalThis.gc();
  const { heapUsed, external } = process.memoryUsage();
  return heapUsed + external;
}

const connect = (db) => ({
  ...synchronousConnection(db),
  native: db,
  bytesHeld: processBytes,
  fork: () => db.fork(),
  defineFilter: (name, fn) => db.function(name, { returns: 'BOOLEAN', params: ['INTEGER'], deterministic: true }, fn),
  async importCsv(path, table) {
    const { importCsv } = await importBuilt('csv.js');
    await importCsv(db, path, { table: table.name });
  },
});

export default {
  async: false,
  dialect: standard,
  open: (path) => connect(new Database(path)),
  pollute: () => pollute(new Database()),
};
