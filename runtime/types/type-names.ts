// The built-in types whose names the parser leaves to the binder, so that a user's own type of such a name wins over them.
// The other types' names, and any name with a size, are in grammar/build/types.ts.

import { CITEXT, JSON_TEXT, JSONB, UUID, type SqlType } from './sql-type.js';

/** The types by their names in upper case. */
export const TYPES_BY_NAME: ReadonlyMap<string, SqlType> = new Map([
  ['UUID', UUID],
  ['CITEXT', CITEXT],
  ['JSON', JSON_TEXT],
  ['JSONB', JSONB],
]);
