// Encodes text for a file. Node can decode legacy encodings but not write them, so their tables are found by decoding
// every sequence of one or two bytes.

/** Returns the bytes of a text, or `undefined` if the encoding lacks one of its characters. */
export type Encoder = (text: string) => Buffer | undefined;

const LONE_SURROGATE = /\p{Surrogate}/u;
const tables = new Map<string, Map<string, Buffer>>();

/** `encoding` is a name as `TextDecoder` reports it. */
export function encoderOf(encoding: string): Encoder {
  if (!encoding.startsWith('utf-')) return (text) => encodeLegacy(text, encoding);
  return (text) => {
    if (LONE_SURROGATE.test(text)) return undefined;
    const bytes = Buffer.from(text, encoding === 'utf-8' ? 'utf8' : 'utf16le');
    return encoding === 'utf-16be' ? bytes.swap16() : bytes;
  };
}

/** Decodes whole characters. Without `stream`, Node 20 and 22 would decode Windows-1252 as Latin-1. */
export function decodeBytes(bytes: Uint8Array, encoding: string): string {
  return new TextDecoder(encoding, { ignoreBOM: true }).decode(bytes, { stream: true });
}

function encodeLegacy(text: string, encoding: string): Buffer | undefined {
  if (/^[ -~\t\r\n]*$/.test(text)) return Buffer.from(text, 'latin1');
  if (!tables.has(encoding)) tables.set(encoding, tableOf(encoding));
  const table = tables.get(encoding)!;
  const parts = Array.from(text, (character) => table.get(character));
  return parts.includes(undefined) ? undefined : Buffer.concat(parts as Buffer[]);
}

function tableOf(encoding: string): Map<string, Buffer> {
  const table = new Map<string, Buffer>();
  const decoder = new TextDecoder(encoding);
  const add = (...codes: number[]): string => {
    const bytes = Buffer.from(codes);
    const character = decoder.decode(bytes, { stream: true });
    decoder.decode();
    if (character.length === 1 && character !== '\ufffd' && !table.has(character)) table.set(character, bytes);
    return character;
  };
  for (let first = 0; first < 256; first++) {
    const isLeadByte = add(first) === '';
    for (let second = 0x40; isLeadByte && second < 256; second++) add(first, second);
  }
  return table;
}
