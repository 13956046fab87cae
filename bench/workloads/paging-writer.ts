// The program that the paging workload launches to leave a database as a crash would: it commits random updates, and
// then kills itself with the database open. Its one argument is a `WriterJob` as JSON.
import { randomCommits } from '../data/readings.js';
import type { EngineName } from '../engines/engine.js';
import { loadEngine } from '../engines/index.js';

export interface WriterJob {
  engine: EngineName;
  path: string;
  cacheSize: number;
  rows: number;
  rowsPerCommit: number;
  commits: number;
  seed: number;
}

const job: WriterJob = JSON.parse(process.argv[2]);
const engine = await loadEngine(job.engine);
const commit = await randomCommits(await engine.open(job.path, job), job);
for (let done = 0; done < job.commits; done++) await commit();
process.stdout.write('committed', () => process.kill(process.pid, 'SIGKILL'));
