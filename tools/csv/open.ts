// Opens a CSV file for imports, `read_csv` and text tables, and detects how it escapes quotes. A sample cannot show that, since
// the first quote within a value may come on the last line. So the file is read as standard CSV, and only if that
// fails is it read again with backslash escapes.
import { openBytes, systemReason, type ByteSource } from './bytes.js';
import { CsvError } from './error.js';
import { hasBackslashQuote } from './escapes.js';
import { CsvFile, textsOf, type FileSettings } from './file.js';
import { checkOptions } from './options.js';

/** Returns what `read` makes of the file. `read` may be called twice, so it must leave nothing behind if it throws. */
export function withCsvFile<Result>(
  source: string | Uint8Array | ByteSource,
  settings: FileSettings,
  read: (file: CsvFile) => Result,
): Result {
  checkOptions(settings);
  const bytes = typeof source === 'string' || ArrayBuffer.isView(source) ? bytesOf(source, settings.name) : source;
  try {
    return read(new CsvFile(bytes, settings));
  } catch (error) {
    if (!(error instanceof CsvError && error.isMalformed) || settings.escape) throw error;
    if (!hasBackslashQuote(textsOf(bytes, settings))) throw error;
    return readWithBackslashes(bytes, settings, read, error);
  }
}

function readWithBackslashes<Result>(
  bytes: ByteSource,
  settings: FileSettings,
  read: (file: CsvFile) => Result,
  firstError: CsvError,
): Result {
  try {
    const file = new CsvFile(bytes, { ...settings, escape: 'backslash' });
    const remedy = `To say so, use ${settings.formatOption('escape', 'backslash')}.`;
    file.warn({ line: firstError.line }, `inside quotes, \\" is read as a quote and \\\\ as a backslash. ${remedy}`);
    return read(file);
  } catch (error) {
    // If both readings are malformed, the one that got further is more likely the one that was meant.
    const isNoBetter = error instanceof CsvError && error.isMalformed && error.line! <= firstError.line!;
    throw isNoBetter ? firstError : error;
  }
}

function bytesOf(source: string | Uint8Array, name: string): ByteSource {
  try {
    return openBytes(source);
  } catch (error) {
    const reason = systemReason(error);
    throw reason ? new CsvError(name, {}, `cannot be read: ${reason}.`) : error;
  }
}
