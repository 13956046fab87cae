// Keeps descriptors in step with the types that CREATE TYPE made. The type of a column or parameter holds a copy of its
// enum's name and values, so that converting a value needs no catalog. ALTER TYPE renews the copies in the database's
// catalog. Temporary tables and registered routines are in other catalogs, whose copies a connection renews as it reads them.

import { sqlType, type SqlType } from '../types/types.js';
import type { Catalog } from './catalog.js';
import type { Descriptor, TypeDescriptor } from './descriptors.js';
import { keys } from './keys.js';

/** The SQL type of the values of a type from CREATE TYPE. */
export function sqlTypeOf({ id, label, values }: TypeDescriptor): SqlType {
  return values ? { ...sqlType('ENUM'), enum: { id, label, values } } : { ...sqlType('USER'), user: { id, label } };
}

/** Returns plain data with each part for which `replace` has an answer replaced. What doesn't change is shared. */
export function withPartsReplaced<Data>(data: Data, replace: (part: object) => object | undefined): Data {
  if (typeof data !== 'object' || data === null) return data;
  const replacement = replace(data);
  if (replacement) return replacement as Data;
  let copy: Data | undefined;
  for (const key of Object.keys(data) as (keyof Data)[]) {
    const part = withPartsReplaced(data[key], replace);
    if (part === data[key]) continue;
    copy ??= (Array.isArray(data) ? [...data] : { ...data }) as Data;
    copy[key] = part;
  }
  return copy ?? data;
}

/** Returns a descriptor with its types as `catalog` has them. A type that is no longer there keeps its last state. */
export function withCurrentTypes<Kind extends Descriptor>(object: Kind, catalog: Catalog): Kind {
  return withPartsReplaced(object, (part) => {
    const type = part as SqlType;
    const copy = type.enum ?? type.user;
    if (!copy) return undefined;
    const current = catalog.get(copy.id);
    if (current?.kind !== 'type' || !current.values !== !type.enum) return type;
    return current.label === copy.label && current.values === type.enum?.values ? type : sqlTypeOf(current);
  });
}

const originals = new WeakMap<Descriptor, Descriptor>();

/** The descriptor from which `renewTypes` made this one, or else this one. */
export const originalOf = <Kind extends Descriptor>(object: Kind): Kind => (originals.get(object) as Kind) ?? object;

/** Returns a catalog of temporary tables or registered routines, with its types as the database's `catalog` has them. */
export function renewTypes(own: Catalog, catalog: Catalog): Catalog {
  const renewed = own.list(keys.withDeclaredTypes).flatMap((object) => {
    const current = withCurrentTypes(object, catalog);
    if (current === object) return [];
    originals.set(current, object);
    return current;
  });
  return renewed.length > 0 ? own.change(renewed) : own;
}
