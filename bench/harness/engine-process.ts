// The harness's handle on the child process (worker.ts) in which one engine runs one workload. Killing the process is
// the only way to stop a synchronous engine, so after a time-out or a crash the next request starts another process and
// loads the data again.
import { fork, type ChildProcess } from 'node:child_process';
import type { EngineName } from '../engines/engine.js';
import { isGap, type Gap } from '../report/results.js';
import type { RunOptions } from './options.js';
import type { PlannedWorkload } from './plan.js';
import type { CaseReplies, WorkerRequest } from './protocol.js';

/** Loading the data may take this many times `--timeout`. */
const SET_UP_TIMEOUTS = 10;
const MAX_RESTARTS = 2;

export class EngineProcess {
  #child: ChildProcess | undefined;
  #starts = 0;
  /** Once the process cannot be started, this is the reply to every request. */
  #givenUp: Gap | undefined;

  constructor(
    private readonly engine: EngineName,
    private readonly workload: PlannedWorkload,
    private readonly options: RunOptions,
  ) {}

  /** Runs a command on the case called `name`, first starting the process if there is none. */
  async request<Command extends keyof CaseReplies>(
    command: Command,
    name: string,
  ): Promise<CaseReplies[Command] | Gap> {
    if (!this.#child && !this.#givenUp) this.#givenUp = await this.#start();
    return this.#givenUp ?? this.#send<CaseReplies[Command]>({ command, name }, this.#timeout);
  }

  stop(): void {
    this.#child?.kill('SIGKILL');
    this.#child = undefined;
  }

  /** In seconds. */
  get #timeout(): number {
    return this.options.timeout * (this.workload.timeoutFactor ?? 1);
  }

  /** Starts the process and has it load the data. Returns a gap if that fails. */
  async #start(): Promise<Gap | undefined> {
    if (this.#starts++ > MAX_RESTARTS) return { status: 'skipped', reason: 'too many time-outs or crashes' };
    this.#child = fork(new URL('./worker.js', import.meta.url), {
      execArgv: ['--expose-gc', ...(this.workload.nodeFlags ?? [])],
      // The targets are stated for Node's default heap, or for the one that the workload asks for.
      env: { ...process.env, NODE_OPTIONS: '' },
      stdio: ['ignore', 2, 2, 'ipc'],
    });
    const { engine, options } = this;
    const workload = this.workload.name;
    const reply = await this.#send({ command: 'setUp', engine, workload, options }, this.#timeout * SET_UP_TIMEOUTS);
    return isGap(reply) ? { status: reply.status, reason: `while setting up: ${reply.reason}` } : undefined;
  }

  #send<Reply extends object>(message: WorkerRequest, seconds: number): Promise<Reply | Gap> {
    const child = this.#child!;
    return new Promise((resolve) => {
      const settle = (reply: Reply | Gap) => {
        clearTimeout(timer);
        child.off('message', settle).off('exit', crashed);
        resolve(reply);
      };
      const abandon = (status: Gap['status'], reason: string) => {
        settle({ status, reason });
        this.stop();
      };
      const crashed = (code: number | null, signal: string | null) =>
        abandon('crashed', `the process ended with ${signal ?? code}`);
      const timer = setTimeout(() => abandon('timed out', `no answer in ${seconds} s`), seconds * 1000);
      child.on('message', settle).on('exit', crashed);
      child.send(message, (error) => error && abandon('crashed', error.message));
    });
  }
}
