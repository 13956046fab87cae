// The shell's worker thread, which holds the database and answers the requests of protocol.ts. A statement blocks the
// thread that runs it, so running it here leaves the main thread free to handle Ctrl-C.
import { parentPort, workerData } from 'node:worker_threads';
import { interruption, reportError } from '../errors.js';
import { stderr, stdout } from '../output.js';
import { Session } from '../session.js';
import { complete } from './completion.js';
import type { Reply, Request, WorkerStart } from './protocol.js';

const port = parentPort!;
const start = workerData as WorkerStart;

function reply(message: Reply): void {
  port.postMessage(message);
  if (message.isOver) port.close();
}

function fail(error: unknown): void {
  reportError(error);
  reply({ isOver: true, hasFailed: true });
}

async function answer(session: Session, request: Request): Promise<Reply> {
  if (request.kind === 'complete')
    return { completion: complete(session.db.schema(), request.line, request.statement) };
  if (request.kind === 'run') {
    stdout.knownColumns = request.columns;
    stderr.knownColumns = request.columns;
    try {
      await session.run({ texts: [request.text] });
    } catch (error) {
      // Whatever was stopped, such as a file being read, may have wrapped the interruption in an error of its own.
      reportError(Atomics.load(start.interrupt, 0) === 0 ? error : interruption());
    }
    if (!session.isOver) return { inTransaction: session.db.inTransaction };
  }
  session.close();
  return { isOver: true };
}

try {
  const session = new Session(start);
  port.on('message', (request: Request) => answer(session, request).then(reply, fail));
  reply({});
} catch (error) {
  fail(error);
}
