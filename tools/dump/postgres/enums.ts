// Writes PostgreSQL's DDL for what the tables' types need: the enums, and the extension that has CITEXT. index.ts calls it.
import { describeObject, quoteText } from '../source.js';
import type { PostgresTarget } from './tables.js';

const CAST_TO_CITEXT = /(::|\bAS)\s*citext\b|\bcitext\s*'/i;
const UNSTORABLE = /[\0\p{Surrogate}]/gu;

export function* createTypes({ objects, names, warn }: PostgresTarget): Generator<string> {
  const usesCitext = objects.some((object) => {
    const columns = object.kind === 'table' || object.kind === 'view' ? object.columns : [];
    return columns.some((it) => (it.elementTypeName ?? it.typeName) === 'CITEXT') || CAST_TO_CITEXT.test(object.sql);
  });
  if (usesCitext) yield 'CREATE EXTENSION IF NOT EXISTS citext;';
  for (const object of objects) {
    if (object.kind !== 'type' || !object.values) continue;
    const labels = object.values.map((label) => label.replace(UNSTORABLE, '\uFFFD'));
    if (labels.some((label, at) => label !== object.values![at]))
      warn(
        `Wrote U+FFFD in a label of ${describeObject(object)}: PostgreSQL stores neither NUL nor half a surrogate pair`,
      );
    yield `CREATE TYPE ${names.qualified(object)} AS ENUM (${labels.map(quoteText).join(', ')});`;
  }
}
