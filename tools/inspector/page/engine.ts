import type { JournalEntry, Message, Methods, State, Watched } from '../protocol.js';

/** The bundled worker, which the build puts in. */
declare const WORKER_SOURCE: string;

const workerUrl = URL.createObjectURL(new Blob([WORKER_SOURCE], { type: 'text/javascript' }));

/** What a call rejects with if its worker is ended first. */
export class Stopped extends Error {}

/** The database in its worker, with all that it takes to bring it back in another. */
export class Engine {
  private worker?: Worker;
  private bytes: Uint8Array;
  private journal: JournalEntry[] = [];
  private readonly pending = new Map<number, { resolve(result: never): void; reject(error: Error): void }>();
  private calls = 0;

  constructor(bytes: Uint8Array) {
    this.bytes = bytes;
  }

  /** Ends whatever runs, and opens the database as it was after the last statement that finished. */
  start(watched: readonly Watched[] = []): Promise<State> {
    this.close();
    const worker = (this.worker = new Worker(workerUrl));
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
