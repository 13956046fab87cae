// Chooses a column's type from its declaration and its values, and converts the values. The declared type wins if it can
// hold every value exactly. Otherwise the column gets the first of BIGINT, DOUBLE, TEXT and BLOB that can.
import { ColumnProfile, timestampOf } from './profile.js';
import { excerpt } from './report.js';
import type { SqliteValue } from './source/readers.js';
import { quoteString } from './tokens.js';

export type Kind = 'boolean' | 'integer' | 'decimal' | 'real' | 'text' | 'blob' | 'date' | 'time' | 'timestamp';

export interface ColumnType {
  readonly kind: Kind;
  readonly sql: string;
  /** For a DECIMAL, the digits before and after the point. */
  readonly wholeDigits?: number;
  readonly scale?: number;
}

export const TYPES = {
  boolean: { kind: 'boolean', sql: 'BOOLEAN' },
  integer: { kind: 'integer', sql: 'BIGINT' },
  real: { kind: 'real', sql: 'DOUBLE' },
  text: { kind: 'text', sql: 'TEXT' },
  blob: { kind: 'blob', sql: 'BLOB' },
  date: { kind: 'date', sql: 'DATE' },
  time: { kind: 'time', sql: 'TIME' },
  timestamp: { kind: 'timestamp', sql: 'TIMESTAMP' },
} as const satisfies Partial<Record<Kind, ColumnType>>;

/** What a declaration suggests. The first four patterns are SQLite's own rules for a column's affinity. */
const DECLARATIONS: readonly (readonly [RegExp, ColumnType])[] = [
  [/INT/i, TYPES.integer],
  [/CHAR|CLOB|TEXT/i, TYPES.text],
  [/BLOB/i, TYPES.blob],
  [/REAL|FLOA|DOUB/i, TYPES.real],
  [/^BOOL/i, TYPES.boolean],
  [/DATETIME|TIMESTAMP/i, TYPES.timestamp],
  [/^DATE\b/i, TYPES.date],
  [/^TIME\b/i, TYPES.time],
  [/^(DEC|NUM|MONEY)/i, TYPES.real],
  [/BINARY|BYTEA/i, TYPES.blob],
];
const MAX_PRECISION = 38;

/** Returns the type that a declaration suggests. It may suggest none, as ANY, JSON and UUID don't. */
export function declaredType(declaration: string): ColumnType | undefined {
  const decimal = /^(?:DECIMAL|NUMERIC|NUMBER)\s*\(\s*(\d+)\s*(?:,\s*(\d+)\s*)?\)/i.exec(declaration);
  const precision = Number(decimal?.[1]);
  const scale = Number(decimal?.[2] ?? 0);
  if (precision >= 1 && precision <= MAX_PRECISION && scale <= precision) {
    return { kind: 'decimal', sql: `DECIMAL(${precision}, ${scale})`, wholeDigits: precision - scale, scale };
  }
  return DECLARATIONS.find(([pattern]) => pattern.test(declaration))?.[1];
}

export function isDatetime(kind: string | undefined): boolean {
  return kind === 'date' || kind === 'time' || kind === 'timestamp';
}

export function profileFor(type: ColumnType | undefined): ColumnProfile {
  if (isDatetime(type?.kind)) return new ColumnProfile('datetime');
  return new ColumnProfile(type?.kind === 'decimal' ? 'decimal' : 'other');
}

/** Whether a type holds each of the values as what it is: a number as that number, and text as text or as its date. */
export function holds(type: ColumnType, profile: ColumnProfile): boolean {
  const { count, integers, minInteger, maxInteger } = profile;
  const isFiniteNumbers = integers + profile.reals === count && !profile.hasInfinity;
  switch (type.kind) {
    case 'boolean':
      return integers === count && minInteger === 0n && maxInteger <= 1n;
    case 'integer':
      return integers === count;
    case 'decimal': {
      const bound = 10n ** BigInt(type.wholeDigits!);
      const holdsReals = profile.wholeDigits <= type.wholeDigits! && profile.scale <= type.scale!;
      return isFiniteNumbers && holdsReals && maxInteger < bound && minInteger > -bound;
    }
    case 'real':
      return isFiniteNumbers && !profile.hasWideInteger;
    case 'text':
      return profile.texts === count;
    case 'blob':
      return profile.blobs === count;
    case 'date':
      return profile.dates === count;
    case 'time':
      return profile.times === count;
    case 'timestamp':
      return profile.dates + profile.timestamps === count;
  }
}

export function chooseType(declaration: string, profile: ColumnProfile): ColumnType {
  const declared = declaredType(declaration);
  if (profile.count === 0) return declared ?? TYPES.text;
  const candidates: ColumnType[] = declared ? [declared] : [];
  if (declared?.kind === 'date') candidates.push(TYPES.timestamp);
  if (declared?.kind === 'decimal') candidates.push(TYPES.real);
  candidates.push(TYPES.integer, TYPES.real);
  return candidates.find((type) => holds(type, profile)) ?? (profile.blobs > 0 ? TYPES.blob : TYPES.text);
}

/** Returns what the user should know about a column's type, to follow the column's name. */
export function remarkOnType(declaration: string, type: ColumnType, profile: ColumnProfile): string | undefined {
  const declared = declaredType(declaration);
  if (!holds(type, profile)) {
    const change =
      type.kind === 'blob' ? 'Text and numbers become the bytes of their UTF-8' : 'The numbers become text';
    return `becomes ${type.sql}, because it holds ${describeValues(profile)}. ${change}`;
  }
  if (type.kind === 'timestamp' && profile.firstRespelled) {
    const text = profile.firstRespelled;
    return `becomes TIMESTAMP, which spells a value such as '${text}' as '${timestampOf(text)}'`;
  }
  if (!declared || declared.sql === type.sql || profile.count === 0) return undefined;
  return `is declared ${declaration} but becomes ${type.sql}, because it holds ${describeValues(profile)}`;
}

function describeValues(profile: ColumnProfile): string {
  const example = quoteString(excerpt(profile.firstOtherText ?? profile.firstText ?? ''));
  const places = profile.scale > 0 ? ` of up to ${profile.scale} decimal places` : '';
  const classes: [count: number, description: string][] = [
    [profile.integers, profile.hasWideInteger ? 'integers beyond 2^53' : 'integers'],
    [profile.reals, profile.hasInfinity ? 'reals with an infinity' : `reals${places}`],
    [profile.texts, `text such as ${example}`],
    [profile.blobs, 'blobs or text that is not valid Unicode'],
  ];
  return classes.flatMap(([count, description]) => (count > 0 ? `${description} (${count})` : [])).join(' and ');
}

/** Converts a value to a parameter for a column whose type was chosen for it. */
export function convert(value: SqliteValue, kind: Kind): SqliteValue | boolean {
  if (value === null) return null;
  switch (kind) {
    case 'boolean':
      return value === 1n;
    case 'real':
      return Number(value);
    case 'decimal':
      return String(value);
    case 'text':
      return textOf(value);
    case 'blob':
      return value instanceof Uint8Array ? value : Buffer.from(textOf(value));
    case 'timestamp':
      return timestampOf(value as string)!;
    case 'integer':
    case 'date':
    case 'time':
      return value;
  }
}

/** Spells a number with all of its digits. As in SQLite, a whole real ends in `.0`, and an infinity is `Inf`. */
export function textOf(value: SqliteValue): string {
  if (typeof value !== 'number') return String(value);
  return String(value)
    .replace(/^-?\d+$/, '$&.0')
    .replace('Infinity', 'Inf');
}
