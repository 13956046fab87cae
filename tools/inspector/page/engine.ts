// The page's client for the Web Worker that holds the database. It makes remote calls to worker/workbench.ts.
//
// The only way to stop a statement is to terminate the worker. So this side keeps the last checkpoint and the journal
// of statements since, from which a new worker rebuilds the database.
import type { JournalEntry, Message, Methods, State, WatchedStatement } from '../protocol.js';

/** The source of the bundled worker, which the build substitutes. */
declare const WORKER_SOURCE: string;

const workerUrl = URL.createObjectURL(new Blob([WORKER_SOURCE], { type: 'text/javascript' }));

/** A call rejects with this if its worker is terminated before it answers. */
export class Stopped extends Error {}

export class EngineClient {
  private worker?: Worker;
  private bytes: Uint8Array;
  private journal: JournalEntry[] = [];
  private readonly pending = new Map<number, { resolve(result: never): void; reject(error: Error): void }>();
  private calls = 0;

  constructor(bytes: Uint8Array) {
    this.bytes = bytes;
  }

  /** Terminates any running worker, and starts one with the database as it was after the last finished statement. */
  start(watched: readonly WatchedStatement[] = []): Promise<State> {
    this.close();
    const worker = new Worker(workerUrl);
    this.worker = worker;
    worker.onmessage = ({ data }: MessageEvent<Message>) => worker === this.worker && this.receive(data);
    worker.onerror = ({ message }) => this.rejectAll(new Error(message || 'The engine could not be started'));
    return this.call('open', { bytes: this.bytes, journal: this.journal, watched });
  }

  close(): void {
    this.worker?.terminate();
    this.rejectAll(new Stopped());
  }

  call<Method extends keyof Methods>(
    method: Method,
    ...[argument]: Parameters<Methods[Method]>
  ): Promise<ReturnType<Methods[Method]>> {
    return new Promise((resolve, reject) => {
      this.pending.set(++this.calls, { resolve, reject });
      this.worker!.postMessage({ id: this.calls, method, argument });
    });
  }

  private rejectAll(error: Error): void {
    for (const { reject } of this.pending.values()) reject(error);
    this.pending.clear();
  }

  private receive(message: Message): void {
    if ('id' in message) {
      const call = this.pending.get(message.id);
      this.pending.delete(message.id);
      if ('failure' in message) call?.reject(new Error(message.failure));
      else call?.resolve(message.result as never);
    } else if ('entry' in message.progress) {
      this.journal.push(message.progress.entry);
    } else {
      this.bytes = message.progress.checkpoint;
      this.journal = [];
    }
  }
}
