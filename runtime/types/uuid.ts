// The UUID type. A value is its usual text, in lower case with hyphens, which sorts as its bytes do. So it needs no
// conversion on its way out, and an index keeps it like any string.

import { SqlState, fail } from './errors.js';
import { nullOrRefuse, refuse } from './importers.js';
import type { Value } from './sql-type.js';
import { quote } from './text.js';
import type { TypeDefinition } from './type-behaviour.js';

const LENGTH = 36;
/** PostgreSQL also takes braces, and a hyphen or none after each four digits. */
const ANY_FORM = /^(?:[\da-f]{4}-?){7}[\da-f]{4}$/i;

const HYPHEN = 0x2d;
/** 1 for each character that is a digit of the usual form. */
const IS_DIGIT = new Uint8Array(128).fill(1, 0x30, 0x3a).fill(1, 0x61, 0x67);

/** It counts digits without branching on them. A regular expression would mispredict every other one. */
function isUsualForm(text: string): boolean {
  if (text.length !== LENGTH) return false;
  let digits = 0;
  let allBits = 0;
  for (let at = 0; at < LENGTH; at++) {
    const unit = text.charCodeAt(at);
    digits += IS_DIGIT[unit & 127];
    allBits |= unit;
  }
  if (digits !== 32 || allBits > 127) return false;
  for (let at = 8; at <= 23; at += 5) if (text.charCodeAt(at) !== HYPHEN) return false;
  return true;
}

/** Returns the usual form of a UUID, or undefined if the text isn't one. */
function readUuid(text: string): string | undefined {
  if (isUsualForm(text)) return text;
  const bare = text.startsWith('{') && text.endsWith('}') ? text.slice(1, -1) : text;
  if (!ANY_FORM.test(bare)) return undefined;
  const hex = bare.replaceAll('-', '').toLowerCase();
  return [hex.slice(0, 8), hex.slice(8, 12), hex.slice(12, 16), hex.slice(16, 20), hex.slice(20)].join('-');
}

/** Says where a text stops being a UUID. */
function faultOf(text: string): string {
  const stray = text.search(/[^\da-f{}-]/i);
  if (stray >= 0) return `character ${stray + 1} is not a hexadecimal digit`;
  const digits = text.replace(/[{}-]/g, '').length;
  return digits === 32 ? 'a hyphen or a brace is out of place' : `it has ${digits} hexadecimal digits instead of 32`;
}

function parseUuid(text: string): string {
  return (
    readUuid(text) ?? fail(SqlState.INVALID_TEXT_FOR_CAST, `${quote(text)} is not a valid UUID: ${faultOf(text)}.`)
  );
}

function importUuid(value: unknown, what: string): Value {
  if (typeof value !== 'string') return nullOrRefuse(value, what, 'UUID');
  return (
    readUuid(value) ?? refuse(SqlState.INVALID_TEXT_FOR_CAST, value, what, `is not a valid UUID: ${faultOf(value)}`)
  );
}

export const uuidDefinition: TypeDefinition = {
  family: 'uuid',
  precedence: 0,
  padded: false,
  representation: () => 'string',
  sqlName: () => 'UUID',
  fromText: () => ({ name: 'parseUuid', fails: 'domain', implementation: parseUuid }),
  toText: () => String,
  maxTextLength: () => LENGTH,
  toLiteral: (value: string) => `UUID '${value}'`,
  fromJavaScript: () => importUuid,
  toJavaScript: () => undefined,
};
