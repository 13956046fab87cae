// Enum types. A value is stored as its sort position, a double, and the type carries the label of each position. So values
// compare in their declared order, and neither adding a value between two others nor renaming one changes a stored row.

import type { Behaviour } from './behaviour.js';
import { SqlState, fail } from './errors.js';
import { nullOrRefuse, refuse } from './importers.js';
import type { EnumDefinition, EnumValue, SqlType } from './sql-type.js';
import { quote, trimBlanks } from './text.js';
import type { TypeDefinition } from './type-behaviour.js';
import { nearestName } from './wording.js';

interface Lookups {
  readonly positions: ReadonlyMap<string, number>;
  readonly labels: ReadonlyMap<number, string>;
}

const lookups = new WeakMap<readonly EnumValue[], Lookups>();

function lookupsOf({ values }: EnumDefinition): Lookups {
  let found = lookups.get(values);
  if (!found) {
    found = {
      positions: new Map(values.map(({ label, position }) => [label, position])),
      labels: new Map(values.map(({ label, position }) => [position, label])),
    };
    lookups.set(values, found);
  }
  return found;
}

/** The enum of an enum type, or of the elements of an array type. */
export const enumOf = (type: SqlType): EnumDefinition | undefined => (type.element ?? type).enum;

/** Completes a sentence about a text that is no label of an enum. */
export function notALabel(text: string, { label, values }: Omit<EnumDefinition, 'id'>): string {
  const nearest = nearestName(
    text,
    values.map((value) => value.label),
  );
  return `is not a value of enum ${label}${nearest === undefined ? '' : ` (did you mean ${quote(nearest)}?)`}`;
}

function formatterFor(type: SqlType): (position: number) => string {
  const { labels } = lookupsOf(type.enum!);
  return function enumLabel(position) {
    return labels.get(position) ?? fail(SqlState.INVALID_TEXT_FOR_CAST, `A value of enum ${type.enum!.label} is gone.`);
  };
}

function parserFor(type: SqlType): Behaviour {
  const { positions } = lookupsOf(type.enum!);
  const implementation = (text: string): number =>
    positions.get(text) ?? fail(SqlState.INVALID_TEXT_FOR_CAST, `${quote(text)} ${notALabel(text, type.enum!)}.`);
  return { name: 'parseEnum', fails: 'domain', implementation };
}

export const enumDefinition: TypeDefinition = {
  family: 'enum',
  precedence: 0,
  padded: false,
  representation: () => 'float',
  sqlName: (type) => type.enum!.label,
  fromText: parserFor,
  toText: formatterFor,
  maxTextLength: (type) => type.enum!.values.reduce((most, { label }) => Math.max(most, label.length), 1),
  toLiteral: (position: number, type) => `'${formatterFor(type)(position).replaceAll("'", "''")}'`,
  fromJavaScript(type) {
    const { positions } = lookupsOf(type.enum!);
    return function importEnum(value, what) {
      if (typeof value !== 'string') return nullOrRefuse(value, what, type.enum!.label);
      return positions.get(value) ?? refuse(SqlState.INVALID_TEXT_FOR_CAST, value, what, notALabel(value, type.enum!));
    };
  },
  toJavaScript: formatterFor,
  // The padding of a CHAR is no part of a label.
  cast(from, to) {
    if (from.name !== 'CHAR' && !from.ignoresBlanks) return undefined;
    const parser = parserFor(to);
    return {
      ...parser,
      name: 'parsePaddedEnum',
      implementation: (text: string) => parser.implementation(trimBlanks(text)),
    };
  },
};
