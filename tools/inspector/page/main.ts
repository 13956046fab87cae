// The entry point of the inspector's page: unpacks the embedded database and starts the Inspector.
import { PAYLOAD_ID, type Payload } from '../payload.js';
import { placeholder } from './dom.js';
import { Inspector } from './inspector.js';

async function unpack(base64: string): Promise<Uint8Array> {
  const binary = atob(base64);
  const packed = new Uint8Array(binary.length);
  for (let at = 0; at < binary.length; at++) packed[at] = binary.charCodeAt(at);
  const stream = new Blob([packed]).stream().pipeThrough(new DecompressionStream('gzip'));
  return new Uint8Array(await new Response(stream).arrayBuffer());
}

async function main(): Promise<void> {
  const element = document.getElementById(PAYLOAD_ID);
  if (!element) throw new Error('this file is only the template that "bowler inspect" fills in');
  const { database, sql, examples } = JSON.parse(element.textContent ?? '') as Payload;
  element.remove();
  const inspector = new Inspector(await unpack(database), examples);
  document.body.append(inspector.element);
  await inspector.start(sql, examples);
}

main().catch((error: Error) => document.body.prepend(placeholder(`The inspector could not start: ${error.message}`)));
