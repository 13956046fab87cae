// Exporters convert internal values to the JavaScript values that the API returns. This file has those of DECIMAL, and
// the table of types names the others. The closures have names, so that generated code can show what it calls.

import { decimalToDouble, formatCents, formatDecimal } from './number-text.js';
import type { Exact, SqlType, Value } from './sql-type.js';

/** Turns an internal value, which is not NULL, into what the API returns. */
export type Exporter = (value: Value) => unknown;

/** How the API returns a DECIMAL: as a string with all its digits, or as the nearest number. */
export type DecimalFormat = 'string' | 'number';

/** The exporter for a DECIMAL type. */
export function decimalExporter(type: SqlType, format: DecimalFormat): (value: Exact) => string | number {
  return format === 'number' ? asNumber(type.scale) : asString(type.scale);
}

function asNumber(scale: number): (value: Exact) => number {
  return function decimalToNumber(value) {
    return decimalToDouble(value, scale);
  };
}

function asString(scale: number): (value: Exact) => string {
  if (scale === 2) return formatCents;
  return function decimalToString(value) {
    return formatDecimal(value, scale);
  };
}
