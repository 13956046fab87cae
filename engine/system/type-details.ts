// What the public API says of a type besides its name in SQL, in `db.schema()`, `Statement.columns` and
// `Statement.parameters`. The name alone is not enough for a program, since an enum can have any name.

import { enumOf } from '../../runtime/types/enums.js';
import { isExtended, type SqlType, type TypeName } from '../../runtime/types/types.js';

/** The details of a type that is none of SQL's classic numbers, strings, datetimes and booleans. */
export interface TypeDetails {
  /** The kind of type, such as `UUID`, `CITEXT`, `JSONB`, `ENUM` or `ARRAY`. A string in its text form converts to it. */
  typeName?: TypeName;
  /** For an array, the kind of its elements' type, such as `INTEGER` or `ENUM`. */
  elementTypeName?: TypeName;
  /** For an enum or an array of one: the type's `id` in `Database.schema`, and its labels in their order. */
  enum?: { id: number; values: string[] };
}

export function detailsOf(type: SqlType): TypeDetails {
  if (!isExtended(type) && type.name !== 'CITEXT') return {};
  const declared = enumOf(type);
  return {
    typeName: type.name,
    ...(type.element && { elementTypeName: type.element.name }),
    ...(declared && { enum: { id: declared.id, values: declared.values.map(({ label }) => label) } }),
  };
}
