import { isAscii, isUtf8 } from 'node:buffer';

export interface DecodeOptions {
  readonly encoding?: string;
  /** What to do about a wrong guess, as the end of a sentence. */
  readonly remedy: string;
  warn(line: number, message: string): void;
  fail(line: number, message: string): never;
}

/** Called with no bytes at the end. */
type Decoder = (bytes?: Buffer) => string;

const EMPTY = Buffer.alloc(0);
const LATIN_1_OF_UTF_8 = /[\xc2-\xdf][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}/;
/** Western words have an accent here and there. Other alphabets have nothing but high bytes. */
const OTHER_ALPHABET = /[\x80-\x9f\xa1-\xff]{4}|[\x81\x8d\x8f\x90\x9d]/;

/** The text of a file in UTF-8, UTF-16 or Windows-1252, or in the encoding given, without its byte-order mark. */
export function* decode(chunks: Iterable<Buffer>, options: DecodeOptions): Generator<string> {
  let line = 1;
  const lineAfter = (text: string) => line + countLineFeeds(text);
  let decoder: Decoder | undefined;
  let start: Buffer = EMPTY;
  for (const chunk of chunks) {
    let text: string;
    if (decoder) text = decoder(chunk);
    else if ((start = Buffer.concat([start, chunk])).length < 4) continue;
    else text = (decoder = decoderFor(start, options, lineAfter))(start).replace(/^\ufeff/, '');
    line = lineAfter(text);
    yield text;
  }
  if (!decoder) yield (decoder = decoderFor(start, options, lineAfter))(start).replace(/^\ufeff/, '');
  yield decoder();
}

export function countLineFeeds(text: string): number {
  let count = 0;
  for (let at = text.indexOf('\n'); at >= 0; at = text.indexOf('\n', at + 1)) count++;
  return count;
}

function decoderFor(start: Buffer, options: DecodeOptions, lineAfter: (text: string) => number): Decoder {
  const head = start.toString('latin1', 0, 512);
  // eslint-disable-next-line no-control-regex
  if (/^(PK\x03\x04|\xd0\xcf\x11\xe0)/.test(head)) {
    options.fail(0, 'this is a workbook or an archive, not text. Save or unpack it as text first.');
  }
  if (/^(\xff\xfe\0\0|\0\0\xfe\xff)/.test(head)) options.fail(0, 'this is UTF-32. Save it as UTF-8 first.');
  const encoding = markedEncoding(head) ?? options.encoding ?? unmarkedUtf16(head);
  if (!encoding && head.includes('\0\0\0') && !isUtf8(start.subarray(0, start.lastIndexOf(0)))) {
    options.fail(0, 'this is a binary file, not text.');
  }
  return encoding ? strictDecoder(encoding, options, lineAfter) : guessingDecoder(options, lineAfter);
}

function markedEncoding(head: string): string | undefined {
  if (head.startsWith('\xef\xbb\xbf')) return 'utf-8';
  if (head.startsWith('\xff\xfe')) return 'utf-16le';
  return head.startsWith('\xfe\xff') ? 'utf-16be' : undefined;
}

/** In UTF-16, every other byte of ASCII text is zero. */
function unmarkedUtf16(head: string): string | undefined {
  const zeros = [0, 0];
  for (let at = 0; at < head.length; at++) if (head[at] === '\0') zeros[at % 2]++;
  if (Math.max(...zeros) <= head.length / 4 || Math.min(...zeros) > head.length / 16) return undefined;
  return zeros[1] > zeros[0] ? 'utf-16le' : 'utf-16be';
}

function strictDecoder(encoding: string, options: DecodeOptions, lineAfter: (text: string) => number): Decoder {
  const decoder = new TextDecoder(encoding, { fatal: true, ignoreBOM: true });
  return (bytes) => {
    try {
      return decoder.decode(bytes, { stream: bytes !== undefined });
    } catch {
      const lenient = new TextDecoder(encoding).decode(bytes);
      // The chunk may start in the middle of a character.
      const line = lineAfter(lenient.slice(0, Math.max(0, lenient.indexOf('\ufffd', 3))));
      return options.fail(line, `the text is not valid ${decoder.encoding.toUpperCase()}.`);
    }
  };
}

/** The first bytes beyond ASCII decide between UTF-8 and Windows-1252. */
function guessingDecoder(options: DecodeOptions, lineAfter: (text: string) => number): Decoder {
  let seen: 'ascii' | 'utf-8' | 'windows-1252' = 'ascii';
  let held: Buffer = EMPTY;
  let western: TextDecoder | undefined;

  return (chunk) => {
    const all = held.length === 0 ? (chunk ?? EMPTY) : Buffer.concat([held, chunk ?? EMPTY]);
    // Up to the last ASCII byte, no character is cut in two.
    const end = chunk ? all.findLastIndex((byte) => byte < 0x80) + 1 : all.length;
    const bytes = all.subarray(0, end);
    held = all.subarray(end);
    if (isAscii(bytes)) return bytes.toString('latin1');
    if (seen !== 'windows-1252' && isUtf8(bytes)) {
      seen = 'utf-8';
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
    // Unless it streams, Node 20 and 22 decode this as Latin-1, which has no euro sign.
    return (western ??= new TextDecoder('windows-1252')).decode(bytes, { stream: true });
  };
}

/** Whether a run of high bytes is UTF-8. One such as "É»" or "ß“" is by chance, so a single pair must be a common letter. */
function hasUtf8Word(latin: string): boolean {
  for (const [run] of latin.matchAll(/[\x80-\xff]{2,}/g)) {
    if ((run.length > 3 || /^[\xc2-\xc5\xe2]/.test(run)) && isUtf8(Buffer.from(run, 'latin1'))) return true;
  }
  return false;
}
