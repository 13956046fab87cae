// Claims in a lock file, for systems where Node cannot lock a file. A claim is a line that names a process and its file
// descriptor. This file formats and parses claims and tells whether one's process is alive, for node-lock.ts.

import type { BigIntStats } from 'node:fs';
import { codeOf, fs } from './node-modules.js';

/** A line of a lock file. It counts for as long as its process keeps that file open under that descriptor. */
export interface Claim {
  readonly pid: number;
  readonly descriptor: number;
  /** When the process started, in ticks since the boot. */
  readonly started: string;
  /** The boot and the process namespace, outside of which `pid` means another process. */
  readonly realm: string;
}

export function isSameFile(a: BigIntStats | undefined, b: BigIntStats): boolean {
  return a?.ino === b.ino && a.dev === b.dev;
}

export function ownClaim(descriptor: number): Claim {
  const boot = orEmpty(() => fs().readFileSync('/proc/sys/kernel/random/boot_id', 'latin1').trim());
  const namespace = orEmpty(() => fs().readlinkSync('/proc/self/ns/pid'));
  return { pid: ownPid(), descriptor, started: startOf('self'), realm: `${boot} ${namespace}` };
}

/** Skips lines that a crash has mangled. */
export function parseClaims(text: string): Claim[] {
  return text.split('\n').flatMap((line) => {
    const fields = /^(\d+) (\d+) (\d*) (.*)$/.exec(line);
    return fields
      ? [{ pid: Number(fields[1]), descriptor: Number(fields[2]), started: fields[3], realm: fields[4] }]
      : [];
  });
}

export function formatClaim({ pid, descriptor, started, realm }: Claim): string {
  return `\n${pid} ${descriptor} ${started} ${realm}\n`;
}

/** Whether a claim from this realm still counts. A process that merely has its id doesn't have the file open. */
export function isAlive(claim: Claim, lock: BigIntStats): boolean {
  const { pid, descriptor } = claim;
  try {
    if (pid === ownPid()) return isSameFile(fs().fstatSync(descriptor, { bigint: true }), lock);
    return isSameFile(fs().statSync(`/proc/${pid}/fd/${descriptor}`, { bigint: true }), lock);
  } catch (error) {
    if (pid === ownPid()) return false;
    const started = startOf(pid);
    // Another user's descriptors are hidden, and sometimes the whole process is.
    if (started !== '') return codeOf(error) !== 'ENOENT' && started === claim.started;
    return exists(pid);
  }
}

/** Whether any process in sight has the file open for writing, under whatever name. */
export function isOpenForWriting(file: BigIntStats): boolean {
  const list = (directory: string): string[] => orElse(() => fs().readdirSync(directory), []);
  const writes = (link: string): boolean =>
    isSameFile(fs().statSync(link, { bigint: true }), file) && (fs().lstatSync(link).mode & 0o200) !== 0;
  return list('/proc')
    .filter((name) => /^\d+$/.test(name))
    .some((pid) => list(`/proc/${pid}/fd`).some((name) => orElse(() => writes(`/proc/${pid}/fd/${name}`), false)));
}

/** The id under which /proc lists this process, which isn't `process.pid` if it was mounted in another namespace. */
function ownPid(): number {
  return Number(orEmpty(() => fs().readlinkSync('/proc/self'))) || process.pid;
}

/** Empty if the process is out of sight, and `dead` if it is a zombie. */
function startOf(pid: number | 'self'): string {
  const status = orEmpty(() => fs().readFileSync(`/proc/${pid}/stat`, 'latin1'));
  const fields = status.slice(status.lastIndexOf(')') + 2).split(' ');
  return fields[0] === 'Z' ? 'dead' : (fields[19] ?? '');
}

function exists(pid: number): boolean {
  try {
    return pid > 0 && process.kill(pid, 0);
  } catch (error) {
    return codeOf(error) === 'EPERM';
  }
}

function orElse<Result>(step: () => Result, fallback: Result): Result {
  try {
    return step();
  } catch {
    return fallback;
  }
}

function orEmpty(step: () => string): string {
  return orElse(step, '');
}
