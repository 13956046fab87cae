// The built-in functions on binary values: ENCODE and DECODE, conversion from and to UTF-8, hashes, and single bytes and bits.

import {
  decodeUtf8,
  encodeUtf8,
  invalidBytes,
  isSeparator,
  parseBytea,
  parseEscaped,
  parseHex,
} from '../types/bytes.js';
import { SqlState, fail } from '../types/errors.js';
import type { Implementation, WorkMeter } from '../types/operation.js';
import { bytesToHex, checkLength, packBytes, quote } from '../types/text.js';
import { BIGINT, BYTES, INTEGER, TEXT, isCharacter, type SqlType } from '../types/types.js';
import { DOMAIN, oneOf, signature, type Definition, type FunctionTable, type FunctionTraits } from './definition.js';
import { md5, sha256, sha512 } from './digests.js';

const BASE64 = 'ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/';
/** PostgreSQL ends a line of Base64 after this many bytes, which take 76 characters. */
const BYTES_PER_LINE = 57;

function toBase64(bytes: string): string {
  const length = Math.ceil(bytes.length / 3) * 4 + Math.floor(bytes.length / BYTES_PER_LINE);
  checkLength(length);
  const text = new Uint8Array(length).fill('\n'.charCodeAt(0));
  for (let at = 0; at < bytes.length; at += 3) {
    const group = (bytes.charCodeAt(at) << 16) | (bytes.charCodeAt(at + 1) << 8) | bytes.charCodeAt(at + 2);
    const start = (at / 3) * 4 + Math.floor(at / BYTES_PER_LINE);
    for (let digit = 0; digit < 4; digit++) {
      const isPadding = at + digit > bytes.length;
      text[start + digit] = isPadding ? '='.charCodeAt(0) : BASE64.charCodeAt((group >> (18 - 6 * digit)) & 63);
    }
  }
  return packBytes(text);
}

function fromBase64(text: string): string {
  const bytes = new Uint8Array(text.length);
  let [count, digits, padding, group] = [0, 0, 0, 0];
  for (let at = 0; at < text.length; at++) {
    if (isSeparator(text.charCodeAt(at))) continue;
    const isPadding = text[at] === '=' && digits % 4 >= 2;
    const value = isPadding ? 0 : BASE64.indexOf(text[at]);
    if (value < 0 || (padding > 0 && !isPadding)) invalidBytes(text, 'Base64', `character ${at + 1} is out of place`);
    if (isPadding) padding++;
    group = (group << 6) | value;
    if (++digits % 4 !== 0) continue;
    for (let byte = 0; byte < 3 - padding; byte++) bytes[count++] = group >> (16 - 8 * byte);
  }
  if (digits % 4 !== 0) invalidBytes(text, 'Base64', 'its end is cut off, or lacks its padding');
  return packBytes(bytes.subarray(0, count));
}

function toEscaped(bytes: string): string {
  const SLICE = 1 << 16;
  const escape = (byte: string): string =>
    byte === '\\' ? '\\\\' : `\\${byte.charCodeAt(0).toString(8).padStart(3, '0')}`;
  let text = '';
  // A single `replace` would hold all of its matches in memory at once.
  for (let at = 0; at < bytes.length; at += SLICE) {
    text += bytes.slice(at, at + SLICE).replace(/[\0\\\x80-\xff]/g, escape);
    checkLength(text.length);
  }
  return text;
}

function toHex(bytes: string): string {
  checkLength(2 * bytes.length);
  return bytesToHex(bytes);
}

type Codec = Record<'encode' | 'decode', (value: string) => string>;

function codecOf(format: string): Codec {
  switch (format.toLowerCase()) {
    case 'hex':
      return { encode: toHex, decode: parseHex };
    case 'base64':
      return { encode: toBase64, decode: fromBase64 };
    case 'escape':
      return { encode: toEscaped, decode: parseEscaped };
    default:
      return fail(SqlState.INVALID_ARGUMENT_VALUE, `${quote(format)} is not 'hex', 'base64' or 'escape'.`);
  }
}

function requireUtf8(encoding: string): void {
  if (!/^(?:utf[-_]?8|unicode)$/i.test(encoding))
    fail(SqlState.FEATURE_NOT_SUPPORTED, `The encoding ${quote(encoding)} is not supported. Only UTF8 is.`);
}

function convertTo(text: string, encoding: string): string {
  requireUtf8(encoding);
  return encodeUtf8(text);
}

function convertFrom(bytes: string, encoding: string): string {
  requireUtf8(encoding);
  const text = decodeUtf8(bytes);
  if (text !== undefined) return text;
  // Each match is as many bytes as its first one asks for.
  const sequences = bytes.matchAll(/[\xc0-\xdf].?|[\xe0-\xef].{0,2}|[\xf0-\xff].{0,3}|[\x80-\xbf]/gs);
  let at = 0;
  for (const sequence of sequences) {
    at = sequence.index;
    if (decodeUtf8(sequence[0]) === undefined) break;
  }
  const shown = quote(bytesToHex(bytes.slice(0, 50)));
  return fail(SqlState.INVALID_TEXT_FOR_CAST, `X${shown} is not valid UTF-8 at byte ${at + 1}.`);
}

/** Checks the position of a byte or a bit, which counts from 0. */
function checkIndex(index: number, count: number, unit: string): void {
  if (index < 0 || index >= count)
    fail(SqlState.SUBSTRING_OUT_OF_RANGE, `There is no ${unit} ${index} in a value of ${count} ${unit}s.`);
}

function getByte(bytes: string, index: number): number {
  checkIndex(index, bytes.length, 'byte');
  return bytes.charCodeAt(index);
}

function setByte(bytes: string, index: number, byte: number): string {
  checkIndex(index, bytes.length, 'byte');
  return bytes.slice(0, index) + String.fromCharCode(byte & 255) + bytes.slice(index + 1);
}

function getBit(bytes: string, index: number): number {
  checkIndex(index, bytes.length * 8, 'bit');
  return (bytes.charCodeAt(index >>> 3) >> (index & 7)) & 1;
}

function setBit(bytes: string, index: number, bit: number): string {
  if (bit !== 0 && bit !== 1) fail(SqlState.INVALID_ARGUMENT_VALUE, `A bit is 0 or 1, not ${bit}.`);
  const change = (getBit(bytes, index) ^ bit) << (index & 7);
  return setByte(bytes, index >>> 3, bytes.charCodeAt(index >>> 3) ^ change);
}

function bitCount(bytes: string): number {
  let count = 0;
  for (let at = 0; at < bytes.length; at++) for (let byte = bytes.charCodeAt(at); byte > 0; byte &= byte - 1) count++;
  return count;
}

/** Defines a function whose first argument is binary. A string there is read as a cast to BYTEA reads it. */
function ofBytes(
  others: readonly SqlType[],
  result: SqlType,
  implementation: Implementation,
  traits: FunctionTraits = DOMAIN,
): Definition {
  const fromText = (text: string, ...rest: unknown[]) => implementation(parseBytea(text), ...rest);
  return (args) =>
    args.length > 0 && isCharacter(args[0].type)
      ? signature([TEXT, ...others], result, fromText, { ...traits, ...DOMAIN })(args)
      : signature([BYTES, ...others], result, implementation, traits)(args);
}

const HASH: FunctionTraits = { isMetered: true, dropsPadding: true };
const hash = (digest: (bytes: string, meter?: WorkMeter) => string): Definition => ofBytes([], BYTES, digest, HASH);

export const binaryFunctions: FunctionTable = {
  ENCODE: ofBytes([TEXT], TEXT, (bytes: string, format: string) => codecOf(format).encode(bytes)),
  DECODE: signature([TEXT, TEXT], BYTES, (text: string, format: string) => codecOf(format).decode(text), DOMAIN),
  CONVERT_TO: signature([TEXT, TEXT], BYTES, convertTo, DOMAIN),
  CONVERT_FROM: ofBytes([TEXT], TEXT, convertFrom),
  MD5: oneOf(
    signature([TEXT], TEXT, (text: string, meter?: WorkMeter) => bytesToHex(md5(encodeUtf8(text), meter)), HASH),
    signature([BYTES], TEXT, (bytes: string, meter?: WorkMeter) => bytesToHex(md5(bytes, meter)), HASH),
  ),
  SHA224: hash((bytes, meter) => sha256(bytes, 224, meter)),
  SHA256: hash((bytes, meter) => sha256(bytes, 256, meter)),
  SHA384: hash((bytes, meter) => sha512(bytes, 384, meter)),
  SHA512: hash((bytes, meter) => sha512(bytes, 512, meter)),
  GET_BYTE: ofBytes([INTEGER], INTEGER, getByte),
  SET_BYTE: ofBytes([INTEGER, INTEGER], BYTES, setByte),
  GET_BIT: ofBytes([INTEGER], INTEGER, getBit),
  SET_BIT: ofBytes([INTEGER, INTEGER], BYTES, setBit),
  BIT_COUNT: ofBytes([], BIGINT, bitCount, {}),
};
