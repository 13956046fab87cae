// Starts a temporary PostgreSQL server, into which postgres.test.ts loads dumps.
import { spawnSync, type SpawnSyncOptions } from 'node:child_process';
import { chownSync, existsSync, mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { delimiter, join } from 'node:path';

const DEBIAN = '/usr/lib/postgresql';

/** The folder of PostgreSQL's server programs, which Debian keeps off the PATH. */
export const programs = [
  ...(process.env.PATH ?? '').split(delimiter),
  ...(existsSync(DEBIAN) ? readdirSync(DEBIAN).sort().reverse() : []).map((version) => join(DEBIAN, version, 'bin')),
].find((folder) => ['initdb', 'pg_ctl', 'psql'].every((name) => existsSync(join(folder, name))));

/** The server refuses to run as root. */
function serverAccount(): { uid: number; gid: number } | undefined {
  if (process.getuid?.() !== 0) return undefined;
  const [uid, gid] = ['-u', '-g'].map((flag) => Number(spawnSync('id', [flag, 'nobody'], { encoding: 'utf8' }).stdout));
  return { uid, gid };
}

/** A throwaway server, which listens only on a socket in its own temporary folder. */
export class Cluster {
  private readonly folder = mkdtempSync(join(tmpdir(), 'bowler-pg-'));
  private readonly data = join(this.folder, 'data');
  private readonly account = serverAccount();
  private databases = 0;

  start(): void {
    const { folder, data, account } = this;
    if (account) chownSync(folder, account.uid, account.gid);
    // Like most servers, use a collation that doesn't sort by character code.
    const locale = ['--locale=C.UTF-8', '--locale-provider=icu', '--icu-locale=en-US'];
    this.run('initdb', ['-D', data, '-U', 'tester', '-A', 'trust', '-E', 'UTF8', '--no-sync', ...locale], account);
    const options = `-c listen_addresses='' -c fsync=off -k '${folder}'`;
    this.run('pg_ctl', ['start', '-w', '-D', data, '-l', join(folder, 'log'), '-o', options], account);
  }

  stop(): void {
    if (existsSync(join(this.data, 'postmaster.pid'))) {
      this.run('pg_ctl', ['stop', '-w', '-D', this.data, '-m', 'immediate'], this.account);
    }
    rmSync(this.folder, { recursive: true, force: true });
  }

  /** Makes an empty database, and returns a function that runs a script in it. */
  createDatabase(): (script: string) => string {
    const name = `test${++this.databases}`;
    const psql = (database: string, input: string): string =>
      this.run('psql', ['-XqAt', '-v', 'ON_ERROR_STOP=1', '-h', this.folder, '-U', 'tester', '-d', database], {
        input,
      });
    psql('postgres', `CREATE DATABASE ${name}`);
    return (script) => psql(name, script).trimEnd();
  }

  private run(program: string, args: string[], options?: SpawnSyncOptions): string {
    // Leave out PGHOST and similar variables, which could point at another server.
    const env = { PATH: process.env.PATH, PGCLIENTENCODING: 'UTF8' };
    const settings = { cwd: this.folder, env, maxBuffer: 2 ** 28, ...options, encoding: 'utf8' } as const;
    const { status, stdout, stderr, error } = spawnSync(join(programs!, program), args, settings);
    if (status !== 0) throw new Error(`${program} failed: ${stderr || error}`);
    return stdout;
  }
}
