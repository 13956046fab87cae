// Encoding detection and streaming decoding, for CSV files and SQL scripts. A byte-order mark decides first, then the
// encoding that the user named, then a guess among UTF-16, UTF-8 and Windows-1252. Bytes that fit none are an error,
// never a replacement character.
import { isAscii, isUtf8 } from 'node:buffer';

export interface DecodeOptions {
  readonly encoding?: string;
  /** Tells the user how to name the encoding. Messages end with it. */
  readonly remedy: string;
  /** Hears of the encoding once it is known. It is not called for plain ASCII. */
  readonly onEncoding?: (encoding: string) => void;
  warn(line: number, message: string): void;
  fail(line: number, message: string): never;
}

/** Decodes the next chunk. The last call passes no bytes, and flushes what is left. */
type Decoder = (bytes?: Buffer) => string;

const EMPTY = Buffer.alloc(0);
const MAX_CARRIED_BYTES = 4096;
/** A UTF-8 sequence, as it looks when each byte is read as one Latin-1 character. */
const LATIN_1_OF_UTF_8 = /[\xc2-\xdf][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}/;
/** Signs that text is not Windows-1252: four non-ASCII bytes in a row, as in a Cyrillic word, or an unassigned byte. */
const OTHER_ALPHABET = /[\x80-\x9f\xa1-\xff]{4}|[\x81\x8d\x8f\x90\x9d]/;

/** Yields the text of the chunks, without the byte-order mark. */
export function* decode(chunks: Iterable<Buffer>, options: DecodeOptions): Generator<string> {
  let line = 1;
  const lineAfter = (text: string) => line + countLineFeeds(text);
  let decoder: Decoder | undefined;
  let start: Buffer = EMPTY;
  for (const chunk of chunks) {
    let text: string;
    if (decoder) {
      text = decoder(chunk);
    } else {
      // The longest byte-order mark has four bytes, and a pipe may deliver fewer at first.
      start = Buffer.concat([start, chunk]);
      if (start.length < 4) continue;
      decoder = decoderFor(start, options, lineAfter);
      text = withoutBom(decoder(start));
    }
    line = lineAfter(text);
    yield text;
  }
  if (!decoder) {
    decoder = decoderFor(start, options, lineAfter);
    yield withoutBom(decoder(start));
  }
  yield decoder();
}

const withoutBom = (text: string) => text.replace(/^\ufeff/, '');

export function countLineFeeds(text: string): number {
  let count = 0;
  for (let at = text.indexOf('\n'); at >= 0; at = text.indexOf('\n', at + 1)) count++;
  return count;
}

/**
 * Chooses a decoder from a file's first bytes, and refuses a file that is not text. `lineAfter` gives the line number
 * at the end of a prefix of the current chunk, for messages.
 */
function decoderFor(start: Buffer, options: DecodeOptions, lineAfter: (text: string) => number): Decoder {
  const head = start.toString('latin1', 0, 512);
  // eslint-disable-next-line no-control-regex
  if (/^(PK\x03\x04|\xd0\xcf\x11\xe0)/.test(head)) {
    options.fail(0, 'this is a workbook or an archive, not text. Save or unpack it as text first.');
  }
  if (/^(\xff\xfe\0\0|\0\0\xfe\xff)/.test(head)) options.fail(0, 'this is UTF-32. Save it as UTF-8 first.');
  const encoding = encodingOfBom(head) ?? options.encoding ?? unmarkedUtf16(head);
  if (!encoding && head.includes('\0\0\0') && !isUtf8(start.subarray(0, start.lastIndexOf(0)))) {
    options.fail(0, 'this is a binary file, not text.');
  }
  return encoding ? strictDecoder(encoding, options, lineAfter) : guessingDecoder(options, lineAfter);
}

function encodingOfBom(head: string): string | undefined {
  if (head.startsWith('\xef\xbb\xbf')) return 'utf-8';
  if (head.startsWith('\xff\xfe')) return 'utf-16le';
  return head.startsWith('\xfe\xff') ? 'utf-16be' : undefined;
}

/** Recognizes UTF-16 without a byte-order mark: in ASCII text, every other byte is zero. */
function unmarkedUtf16(head: string): string | undefined {
  // A first line of plain ASCII, as a dump has, shows that any zeros after it are NUL characters.
  if (/^[ -~]{4,}\r?\n[^\0]/.test(head)) return undefined;
  const zeros = [0, 0];
  for (let at = 0; at < head.length; at++) if (head[at] === '\0') zeros[at % 2]++;
  if (Math.max(...zeros) <= head.length / 4 || Math.min(...zeros) > head.length / 16) return undefined;
  return zeros[1] > zeros[0] ? 'utf-16le' : 'utf-16be';
}

function strictDecoder(encoding: string, options: DecodeOptions, lineAfter: (text: string) => number): Decoder {
  const decoder = new TextDecoder(encoding, { fatal: true, ignoreBOM: true });
  options.onEncoding?.(decoder.encoding);
  return (bytes) => {
    try {
      return decoder.decode(bytes, { stream: bytes !== undefined });
    } catch {
      const lenient = new TextDecoder(encoding).decode(bytes);
      // Skip the first three characters when looking for the fault, because the chunk may start inside a character.
      const line = lineAfter(lenient.slice(0, Math.max(0, lenient.indexOf('\ufffd', 3))));
      return options.fail(line, `the text is not valid ${decoder.encoding.toUpperCase()}.`);
    }
  };
}

/** Decodes text whose first non-ASCII bytes decide between UTF-8 and Windows-1252. A mix of the two is an error. */
function guessingDecoder(options: DecodeOptions, lineAfter: (text: string) => number): Decoder {
  let seen: 'ascii' | 'utf-8' | 'windows-1252' = 'ascii';
  let carried: Buffer = EMPTY;
  let western: TextDecoder | undefined;

  return (chunk) => {
    const all = carried.length === 0 ? (chunk ?? EMPTY) : Buffer.concat([carried, chunk ?? EMPTY]);
    const end = chunk ? endOfWholeCharacters(all) : all.length;
    const bytes = all.subarray(0, end);
    carried = all.subarray(end);
    if (isAscii(bytes)) return bytes.toString('latin1');
    if (seen !== 'windows-1252' && isUtf8(bytes)) {
      seen = 'utf-8';
      options.onEncoding?.(seen);
      return bytes.toString();
    }

    const latin = bytes.toString('latin1');
    const lineAt = (text: string, pattern: RegExp) => lineAfter(text.slice(0, Math.max(0, text.search(pattern))));
    if (seen === 'utf-8' || hasUtf8Word(latin)) {
      const line = seen === 'windows-1252' ? lineAt(latin, LATIN_1_OF_UTF_8) : lineAt(bytes.toString(), /\ufffd/);
      options.fail(line, `the text is partly UTF-8 and partly in another encoding. Mend it, or ${options.remedy}.`);
    }
    if (seen === 'ascii') {
      if (OTHER_ALPHABET.test(latin)) {
        const problem = `the text is not UTF-8, and does not look like Windows-1252. To read it, ${options.remedy}.`;
        options.fail(lineAt(latin, OTHER_ALPHABET), problem);
      }
      const guess = `the text is not UTF-8, so it is read as Windows-1252. If that is wrong, ${options.remedy}.`;
      options.warn(lineAt(latin, /[\x80-\xff]/), guess);
    }
    seen = 'windows-1252';
    options.onEncoding?.(seen);
    // Without `stream`, Node 20 and 22 decode Windows-1252 as Latin-1, which has no euro sign.
    western ??= new TextDecoder('windows-1252');
    return western.decode(bytes, { stream: true });
  };
}

/**
 * Returns where to cut a chunk so that no character is cut in two. That is after its last ASCII byte, which keeps words
 * whole for the guess. A long text without ASCII is cut before its last UTF-8 sequence instead.
 */
function endOfWholeCharacters(bytes: Buffer): number {
  const end = bytes.findLastIndex((byte) => byte < 0x80) + 1;
  return bytes.length - end <= MAX_CARRIED_BYTES
    ? end
    : Math.max(
        end,
        bytes.findLastIndex((byte) => byte >= 0xc0),
      );
}

/** Whether these bytes, in a file of Windows-1252, would keep its encoding from being guessed. */
export function hidesWindows1252(bytes: Buffer): boolean {
  const latin = bytes.toString('latin1');
  return OTHER_ALPHABET.test(latin) || hasUtf8Word(latin);
}

/**
 * Whether some run of non-ASCII bytes is UTF-8. Windows-1252 pairs such as "É»" and "ß“" are valid UTF-8 by chance, so
 * a short run counts only if it encodes a common letter or punctuation mark.
 */
function hasUtf8Word(latin: string): boolean {
  for (const [run] of latin.matchAll(/[\x80-\xff]{2,}/g)) {
    if ((run.length > 3 || /^[\xc2-\xc5\xe2]/.test(run)) && isUtf8(Buffer.from(run, 'latin1'))) return true;
  }
  return false;
}
