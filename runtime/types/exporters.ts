import { formatDate, formatTime, formatTimestamp } from './datetime-format.js';
import { decimalToDouble, formatCents, formatDecimal } from './number-text.js';
import { unpackBytes } from './text.js';
import { isBinary, type Exact, type SqlType, type Value } from './types.js';

/** Turns a held value, which is not NULL, into what the API returns. */
export type Exporter = (value: Value) => unknown;

/** `undefined` where the held value is already that. */
export function exporterOf(type: SqlType, decimals: 'string' | 'number'): Exporter | undefined {
  return typedExporterOf(type, decimals) as Exporter | undefined;
}

function typedExporterOf(type: SqlType, decimals: 'string' | 'number'): ((value: never) => unknown) | undefined {
  switch (type.name) {
    case 'DECIMAL':
      return decimals === 'number' ? asNumber(type.scale) : asString(type.scale);
    case 'DATE':
      return formatDate;
    case 'TIME':
      return formatTime;
    case 'TIMESTAMP':
      return formatTimestamp;
    default:
      return isBinary(type) ? unpackBytes : undefined;
  }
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
