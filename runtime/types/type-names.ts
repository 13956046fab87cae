// The built-in types whose names the parser leaves to the binder, so that a user's own type of such a name wins over them.
// The other types' names, and any name with a size, are in grammar/build/types.ts.

import { CITEXT, INTERVAL, JSON_TEXT, JSONB, TIMESTAMPTZ, UUID, type SqlType } from './sql-type.js';

/** The types by their names in upper case. */
export const TYPES_BY_NAME: ReadonlyMap<string, SqlType> = new Map([
  ['TIMESTAMPTZ', TIMESTAMPTZ],
  ['INTERVAL', INTERVAL],
  ['UUID', UUID],
  ['CITEXT', CITEXT],
  ['JSON', JSON_TEXT],
  ['JSONB', JSONB],
]);
