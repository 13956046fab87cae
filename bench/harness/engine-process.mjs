import { fork } from 'node:child_process';

const SET_UP_TIMEOUTS = 10;
const MAX_RESTARTS = 2;

/**
 * One engine running one workload in a child process. Killing the process is the only way to stop a synchronous
 * engine, so after a time-out or a crash the next request starts another and loads the data again.
 */
export class EngineProcess {
  #child;
  #starts = 0;
  #givenUp;

  constructor(engine, workload, options) {
    this.engine = engine;
    this.workload = workload;
    this.options = options;
  }

  /** Resolves to the worker's reply, or to `{ status, reason }`. */
  async request(command, name) {
    if (!this.#child && !this.#givenUp) this.#givenUp = await this.#start();
    return this.#givenUp ?? this.#send({ command, name }, this.options.timeout);
  }

  stop() {
    this.#child?.kill('SIGKILL');
    this.#child = undefined;
  }

  async #start() {
    if (this.#starts++ > MAX_RESTARTS) return { status: 'skipped', reason: 'too many time-outs or crashes' };
    this.#child = fork(new URL('./worker.mjs', import.meta.url), {
      execArgv: ['--expose-gc'],
      // The targets are stated for Node's default heap.
      env: { ...process.env, NODE_OPTIONS: '' },
      stdio: ['ignore', 2, 2, 'ipc'],
    });
    const { engine, workload, options } = this;
    const reply = await this.#send({ command: 'setUp', engine, workload, options }, options.timeout * SET_UP_TIMEOUTS);
    return reply.status ? { status: reply.status, reason: `while setting up: ${reply.reason}` } : undefined;
  }

  #send(message, seconds) {
    const child = this.#child;
    return new Promise((resolve) => {
      const settle = (reply) => {
        clearTimeout(timer);
        child.off('message', settle).off('exit', crashed);
        resolve(reply);
      };
      const abandon = (status, reason) => {
        settle({ status, reason });
        this.stop();
      };
      const crashed = (code, signal) => abandon('crashed', `the process ended with ${signal ?? code}`);
      const timer = setTimeout(() => abandon('timed out', `no answer in ${seconds} s`), seconds * 1000);
      child.on('message', settle).on('exit', crashed);
      child.send(message, (error) => error && abandon('crashed', error.message));
    });
  }
}
