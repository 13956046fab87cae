// The dataset of the events workload: the log of a build farm, with 500,000 events at scale 1. Its ids are 64-bit
// hashes, its paths and messages are long and skewed, some of them are Russian or Japanese, and four columns have NULLs.
import type { RowValues } from '../engines/engine.js';
import { generate, scaled, type Dataset } from './load.js';
import { hash32, hash64, seededRandom, type Random } from './random.js';
import { parseSchema, type Table } from './schema.js';

const schema = parseSchema(`
  CREATE TABLE artifacts (digest BIGINT PRIMARY KEY, kind VARCHAR(10) NOT NULL, kilobytes INTEGER NOT NULL);
  CREATE TABLE owners (source_path VARCHAR(200) PRIMARY KEY, team VARCHAR(20) NOT NULL);
  CREATE TABLE events (
    event_id INTEGER NOT NULL, logged TIMESTAMP NOT NULL, job_id BIGINT NOT NULL, commit_id BIGINT NOT NULL,
    digest BIGINT, runner INTEGER NOT NULL, platform VARCHAR(20) NOT NULL, stage VARCHAR(10) NOT NULL,
    source_path VARCHAR(200) NOT NULL, message VARCHAR(400), exit_code INTEGER, wall_ms INTEGER NOT NULL,
    cpu_ms INTEGER NOT NULL, read_kb INTEGER NOT NULL, written_kb INTEGER
  );
`);

const START = Date.UTC(2025, 2, 1);
const SECONDS = 30 * 86_400;
const RUNNERS = 300;
const EVENTS_PER_JOB = 5;
/** The number of jobs whose events are interleaved. */
const OPEN_JOBS = 40;
const KINDS = ['object', 'object', 'object', 'archive', 'binary', 'report'];
const TEAMS = ['audio', 'drivers', 'graphics', 'input', 'kernel', 'network', 'physics', 'tooling'];
const PLATFORMS = ['linux-x64', 'linux-arm64', 'windows-x64', 'macos-arm64', 'freebsd-x64', 'wasm32'];
const STAGES = ['compile', 'compile', 'compile', 'test', 'test', 'lint', 'link', 'package'];
const ROOTS = ['engine/src', 'engine/src', 'engine/include', 'third_party/vendored', 'Tools/Editor', 'tests/unit'];
const FOLDERS = (
  'allocator animation Bindings codecs collision compression containers diagnostics filesystem Geometry localisation ' +
  'materials mixer navigation particles platform_support renderer scheduler serialisation Shaders streaming terrain'
).split(' ');
const RARE_FOLDERS = ['données', 'Шрифты', '字幕'];
const EXTENSIONS = ['cpp', 'cpp', 'cpp', 'h', 'rs', 'py', 'glsl'];
/** The earlier phrases are the more common. No character is from U+E000 to U+FFFF, where UTF-16 and UTF-8 sort apart. */
const PHRASES = [
  'warning: comparison of integers of different signs in the loop over',
  'note: skipped, because nothing has changed since the last build of',
  'warning: Deprecated call, which the next release will remove, in',
  'error: undefined reference to a symbol that is declared in',
  'Timeout while waiting for the lock on the shared cache entry of',
  'error: assertion failed after the fixture was torn down by',
  'Предупреждение: переменная объявлена, но нигде не используется в',
  'échec: délai dépassé (TIMEOUT) pendant la génération de',
  '警告: 初期化されていない変数が使われている可能性があります',
  '🔥 flaky test passed on its second attempt in',
];

/** The number of rows in each table, and of the distinct values that some columns draw from. */
interface Counts extends Record<string, number> {
  artifacts: number;
  owners: number;
  events: number;
  paths: number;
  commits: number;
}

/** `count` is the number of events. */
export function buildLog(scale: number): Dataset & { count: number } {
  const counts: Counts = {
    artifacts: scaled(100_000, scale),
    owners: scaled(40_000, scale),
    events: scaled(500_000, scale),
    paths: scaled(200_000, scale),
    commits: scaled(20_000, scale),
  };
  const batchesOf = (table: Table) => {
    const random = seededRandom(schema.tables.indexOf(table) + 11);
    return generate(counts[table.name], (id) => rowMakers[table.name](id, random, counts));
  };
  return { ...schema, count: counts.events, batchesOf };
}

const digestOf = (ordinal: number) => hash64(ordinal, 1);

/** Returns a different path for each ordinal. Paths have long common prefixes, and one in fifty is not ASCII. */
function pathOf(ordinal: number): string {
  const { below, pick } = seededRandom(hash32(ordinal));
  const parts = [pick(ROOTS)];
  for (let depth = 2 + below(6); depth > 0; depth--) parts.push(pick(FOLDERS));
  if (below(50) === 0) parts.push(pick(RARE_FOLDERS));
  parts.push(`${pick(FOLDERS)}_${ordinal.toString(36)}.${pick(EXTENSIONS)}`);
  return parts.join('/');
}

/** A third of the events have no message. Of the others, half have one of a few hundred, and half a rare one. */
function messageOf({ below, pick, skewed }: Random, path: string): string | null {
  const kind = below(3);
  if (kind === 0) return null;
  const phrase = PHRASES[skewed(PHRASES.length)];
  return kind === 1 ? `${phrase} ${pick(FOLDERS)}` : `${phrase} ${path}:${1 + below(2000)}`;
}

const rowMakers: Record<string, (id: number, random: Random, counts: Counts) => RowValues> = {
  artifacts: (id, { pick, skewed }) => [digestOf(id), pick(KINDS), 1 + skewed(50_000)],
  // One path in five has an owner.
  owners: (id, { pick }) => [pathOf(id * 5), pick(TEAMS)],
  events(id, random, counts) {
    const { below, pick, skewed } = random;
    const logged = new Date(START + Math.floor((id * SECONDS) / counts.events) * 1000);
    const job = Math.floor(id / EVENTS_PER_JOB) + below(OPEN_JOBS);
    const path = pathOf(skewed(1 + skewed(counts.paths)));
    const wallTime = 1 + skewed(1 + skewed(600_000));
    const exitCode = below(12) === 0 ? 1 + skewed(140) : 0;
    return [
      id,
      logged.toISOString().slice(0, 19).replace('T', ' '),
      hash64(job, 2),
      hash64(hash32(job) % counts.commits, 3),
      // A third of the digests that can occur are missing from `artifacts`.
      below(4) === 0 ? null : digestOf(1 + skewed(counts.artifacts * 1.5)),
      1 + (hash32(job + 1) % RUNNERS),
      PLATFORMS[skewed(PLATFORMS.length)],
      pick(STAGES),
      path,
      messageOf(random, path),
      below(10) === 0 ? null : exitCode,
      wallTime,
      below(wallTime * 4),
      skewed(900_000),
      below(5) === 0 ? null : skewed(200_000),
    ];
  },
};
