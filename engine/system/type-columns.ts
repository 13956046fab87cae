// The columns that describe a data type, which the INFORMATION_SCHEMA views of columns, routines, parameters and
// sequences share.

import { isBinary, isCharacter, typeToSql, type SqlType, type TypeName } from '../../runtime/types/types.js';
import { integer, text, type Columns } from './define-view.js';

const STANDARD_NAMES: Partial<Record<TypeName, string>> = {
  USER: 'USER-DEFINED',
  ENUM: 'USER-DEFINED',
  TIMESTAMPTZ: 'TIMESTAMP WITH TIME ZONE',
};
const BITS: Partial<Record<TypeName, number>> = { SMALLINT: 16, INTEGER: 32, BIGINT: 64, REAL: 24, DOUBLE: 53 };
const SCALES: Partial<Record<TypeName, number>> = { SMALLINT: 0, INTEGER: 0, BIGINT: 0 };
const FRACTION_DIGITS: Partial<Record<TypeName, number>> = {
  DATE: 0,
  TIME: 0,
  TIMESTAMP: 6,
  TIMESTAMPTZ: 6,
  INTERVAL: 6,
};

/** Returns the standard's columns for a type, and `full_data_type`, which spells it out, as in `DECIMAL(8,2)`. */
export function typeColumns<Item>(typeOf: (item: Item) => SqlType | undefined): Columns<Item> {
  const of =
    <Result>(read: (type: SqlType) => Result) =>
    (item: Item): Result | undefined => {
      const type = typeOf(item);
      return type && read(type);
    };
  return {
    data_type: text(of(({ name }) => STANDARD_NAMES[name] ?? name)),
    full_data_type: text(of(typeToSql)),
    character_maximum_length: integer(of((type) => ((isCharacter(type) || isBinary(type)) && type.precision) || null)),
    numeric_precision: integer(of(({ name, precision }) => (name === 'DECIMAL' ? precision : BITS[name]))),
    numeric_precision_radix: integer(of(({ name }) => (name === 'DECIMAL' ? 10 : BITS[name] && 2))),
    numeric_scale: integer(of(({ name, scale }) => (name === 'DECIMAL' ? scale : SCALES[name]))),
    datetime_precision: integer(of(({ name, fractionDigits }) => fractionDigits ?? FRACTION_DIGITS[name])),
    udt_name: text(of((type) => (type.enum ?? type.user)?.label)),
  };
}
