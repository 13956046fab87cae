// The parts that the descriptions of all kinds of object share, for `db.schema()` (see `schema.ts`).

import type { Counter, Named, NamedDescriptor } from '../../runtime/catalog/descriptors.js';
import { usesOf } from '../../runtime/catalog/keys.js';
import { ruleOf } from '../../runtime/storage/counters.js';
import type { SchemaCounter, SchemaName, SchemaReference } from './description.js';
import type { CatalogReader } from './reader.js';
import { qualified } from './spelling.js';

export const nameOf = ({ name, label }: Named): SchemaName => ({ name, label });

export function referenceTo(object: NamedDescriptor, reader: CatalogReader): SchemaReference {
  return { id: object.id, schema: object.schema, ...nameOf(object), sqlName: qualified(object, reader) };
}

/** Returns the fields that every described object has, except `sql`. */
export function headOf<Object extends NamedDescriptor>(
  object: Object,
  reader: CatalogReader,
): SchemaReference & { kind: Object['kind']; owner: string; dependsOn: number[] } {
  const ids = new Set(usesOf(object).map(({ id }) => id));
  if ('table' in object) ids.add(object.table);
  ids.delete(object.id);
  return { kind: object.kind, ...referenceTo(object, reader), owner: object.owner, dependsOn: [...ids] };
}

export function describeCounter(counter: Counter, { source }: CatalogReader): SchemaCounter {
  const { id, start, increment, min, max, cycle } = counter;
  const last = source.counters.last.get(id)?.toString() ?? null;
  const next = source.counters.peek(ruleOf(counter, ''))?.toString() ?? null;
  return { start, increment, min, max, cycle, last, next };
}
