// The entry point of the inspector's Web Worker: passes each call from the page to the Workbench, and posts the answer.
import type { Call, Message } from '../protocol.js';
import { Workbench } from './workbench.js';

const send = (message: Message): void => postMessage(message);
const workbench = new Workbench((progress) => send({ progress }));

addEventListener('message', ({ data: { id, method, argument } }: MessageEvent<Call>) => {
  try {
    send({ id, result: workbench[method](argument as never) });
  } catch (error) {
    send({ id, failure: error instanceof Error ? error.message : String(error) });
  }
});
