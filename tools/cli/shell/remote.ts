// The main thread's proxy for the Session in the shell's worker thread.
import { once } from 'node:events';
import { Worker } from 'node:worker_threads';
import type { SessionOptions } from '../session.js';
import type { Reply, Request, WorkerStart } from './protocol.js';

/** Starts the worker and exchanges messages with it. Wait for each reply before sending the next request. */
export class RemoteSession {
  private readonly interruptFlag = new Int32Array(new SharedArrayBuffer(4));
  private readonly worker: Worker;
  readonly opened: Promise<Reply>;

  constructor(options: SessionOptions) {
    const workerData: WorkerStart = { ...options, interrupt: this.interruptFlag };
    this.worker = new Worker(new URL('./shell-worker.js', import.meta.url), { workerData });
    this.opened = this.nextReply();
  }

  request(request: Request): Promise<Reply> {
    // A Ctrl-C that came too late for the last statement must not stop this one.
    Atomics.store(this.interruptFlag, 0, 0);
    this.worker.postMessage(request);
    return this.nextReply();
  }

  interrupt(): void {
    Atomics.store(this.interruptFlag, 0, 1);
  }

  private async nextReply(): Promise<Reply> {
    const [reply] = await once(this.worker, 'message');
    return reply;
  }
}
