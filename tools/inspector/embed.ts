// Embeds a database in the inspector's HTML template, as gzipped base 64 inside a JSON script element.
import { gzipSync } from 'node:zlib';
import { SqlError, SqlState } from '../../engine/node.js';
import { PAYLOAD_ID, type Payload } from './payload.js';

const MEBIBYTE = 2 ** 20;

/** The limit exists because a browser parses the page as one string, and then holds several copies of the data. */
export const MAX_DATABASE_SIZE = 128 * MEBIBYTE;

function refuse(size: number): never {
  const [taken, limit] = [Math.ceil(size / MEBIBYTE), MAX_DATABASE_SIZE / MEBIBYTE];
  throw new SqlError(
    SqlState.SIZE_LIMIT_EXCEEDED,
    [
      `The database is too large for a page: it takes ${taken} MiB, and a page holds ${limit} MiB. Either`,
      '  run "bowler inspect" without a file, and load yours with the page\'s Open button, or',
      '  stay in the terminal: bowler explain FILE -c SQL --analyze --code',
    ].join('\n'),
  );
}

/** Returns the page with the serialized database inside. Throws if the database is too large. */
export function embed(template: string, bytes: Uint8Array, rest: Omit<Payload, 'database'>): string {
  if (bytes.length > MAX_DATABASE_SIZE) refuse(bytes.length);
  const payload: Payload = { ...rest, database: gzipSync(bytes, { level: 1 }).toString('base64') };
  // With every `<` escaped, nothing in the data can end the element or start a comment.
  const json = JSON.stringify(payload).replaceAll('<', '\\u003c');
  const element = `<script type="application/json" id="${PAYLOAD_ID}">${json}</script>`;
  return template.replace('<!-- payload -->', () => element);
}
