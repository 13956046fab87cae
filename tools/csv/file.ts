// Dialect detection ("sniffing") for one CSV file. The constructor works out the line ending, separator, title rows,
// header and quoting style from a sample. `batches` then streams the data rows, with NULLs marked. Column types are
// inferred separately, in inference.ts.
import type { ByteSource } from './bytes.js';
import { decode } from './decode.js';
import { CsvError, describePlace, quoteValue, type Place } from './error.js';
import { findTableStart, guessHeader, normalizeName, uniqueNames } from './header.js';
import type { CsvOptions, OptionFormatter } from './options.js';
import { Batch, readRecords, type Field } from './records.js';
import { detectNewline, detectSeparator, firstLineEnd, sampleRows, type SampleRow } from './sample.js';
import type { Syntax } from './syntax.js';
import { needsQuotes, NULL_MARK, unguardFormula } from './values.js';

/** The characters that are sampled. A file with very long lines is sampled further, up to the maximum. */
const SAMPLE_LENGTH = 60_000;
const MAX_SAMPLE_LENGTH = 16_000_000;

export interface FileSettings extends CsvOptions {
  /** The file's name in messages. */
  readonly name: string;
  readonly formatOption: OptionFormatter;
  /** Called for each chunk that is read. It may throw to stop the reading. */
  readonly onRead?: (bytes: number, size: number) => void;
  /** The column names of the target table, if it exists. A first row of these names is always a header. */
  readonly knownNames?: readonly string[];
  readonly onEncoding?: (encoding: string) => void;
  /** What an earlier version of the file has shown. It decides where this version's own values can't. */
  readonly former?: Pick<CsvOptions, 'dateOrder' | 'decimal'>;
  /** Whether the file quotes every field, if that is known. */
  readonly quotesAll?: boolean;
}

/** A CSV file whose encoding, separator and header are known, and whose rows can be read any number of times. */
export class CsvFile {
  readonly syntax: Syntax;
  readonly names: readonly string[];
  /** For each column, whether its name came from the header and was not made up. */
  readonly named: readonly boolean[];
  readonly hasHeader: boolean;
  /** Set if the sample quotes no field needlessly. Quotes around a number then mean that it is text. */
  readonly quotesMeanText: boolean;
  /** Set if the sample quotes every field. Such a file can only write NULL as `""`. */
  readonly quotesAll: boolean;
  /** The line of the header, or else of the first row. */
  readonly firstLine: number;
  /** The characters that end the file's lines. */
  readonly lineEnd: string;
  /** The text at the start of the file, from which its layout was detected. */
  readonly sample: string;
  readonly warnings = new Set<string>();

  private readonly skippedLines: number;
  private readonly firstDataLine: number;
  /** The first empty row that could have been a row of NULLs, and whether the warning about it has been given. */
  private emptyRow: { line: number; isReported: boolean } | undefined;

  constructor(
    private readonly bytes: ByteSource,
    readonly settings: FileSettings,
  ) {
    const { formatOption } = settings;
    const start = this.readSample();
    this.sample = start;
    const newline = detectNewline(start);
    this.lineEnd = firstLineEnd(start) ?? '\n';
    // Excel may name the separator on a first line such as `sep=;`.
    const declared = /^(?:sep=([^\r\n"])[,;\t ]*|"sep=([^\r\n"])")\r?(?:\n|\r|$)/i.exec(start);
    this.skippedLines = Math.max(settings.skip ?? 0, declared ? 1 : 0);
    const text = [...skipLines([start], this.skippedLines, newline)].join('');
    const syntax = { newline, hasBackslashEscapes: settings.escape === 'backslash' };
    const separator = settings.separator ?? declared?.[1] ?? declared?.[2] ?? detectSeparator(text, syntax);
    this.syntax = { ...syntax, separator };

    const sample = sampleRows(text, this.syntax, this.skippedLines + 1).filter(({ filled }) => filled > 0);
    const rows = sample.slice(settings.skip === undefined && settings.header !== false ? findTableStart(sample) : 0);
    const [first, ...below] = rows;
    if (!first) this.failEmpty();
    if (first !== sample[0]) {
      const title = quoteValue(sample[0].fields.find(Boolean)!);
      const remedy = `If it belongs to the table, use ${formatOption('skip', '0')}.`;
      this.warn({ line: first.line }, `the table starts here, and what is above it (${title}) is left out. ${remedy}`);
    }

    this.hasHeader = settings.header ?? this.detectHeader(first, below);
    const header = first.fields.map((field) => (this.hasHeader && field ? unguardFormula(field) : null));
    this.names = uniqueNames(header);
    this.named = header.map((field) => normalizeName(field) !== '');
    this.firstLine = first.line;
    this.firstDataLine = first.line + (this.hasHeader ? 1 : 0);

    const isNeedless = (field: Field, quoted: boolean) => quoted && !needsQuotes(field!);
    this.quotesMeanText = !rows.some(({ fields, quoted }) => fields.some((it, at) => isNeedless(it, quoted[at])));
    this.quotesAll = settings.quotesAll ?? (!this.quotesMeanText && rows.every(({ quoted }) => quoted.every(Boolean)));
  }

  /** Yields the data rows that are not blank, each with a field for every column. Each call reads the file again. */
  *batches(): Generator<Batch> {
    for (const batch of this.records()) yield this.tableRows(batch);
  }

  warn(place: Place, message: string): void {
    this.warnings.add(`${describePlace(this.settings.name, this.withName(place))}: ${message}`);
  }

  fail(place: Place, problem: string, cause?: ConstructorParameters<typeof CsvError>[3]): never {
    throw new CsvError(this.settings.name, this.withName(place), problem, cause);
  }

  private failMalformed(place: Place, problem: string): never {
    const error = new CsvError(this.settings.name, this.withName(place), problem);
    error.isMalformed = true;
    throw error;
  }

  private withName(place: Place): Place {
    const at = (place.column ?? 0) - 1;
    return this.named?.[at] ? { ...place, columnName: this.names[at] } : place;
  }

  private records(): Iterable<Batch> {
    const { syntax, skippedLines } = this;
    const texts = skipLines(this.texts(this.settings.onRead), skippedLines, syntax.newline);
    return readRecords(texts, syntax, skippedLines + 1, (place, problem) => this.failMalformed(place, problem));
  }

  private texts(onRead?: FileSettings['onRead']): Iterable<string> {
    return textsOf(this.bytes, { ...this.settings, onRead }, (line, message) => this.warn({ line }, message));
  }

  /** Returns the start of the file: enough whole lines to detect its layout from. */
  private readSample(): string {
    let start = '';
    let lines = -(this.settings.skip ?? 0);
    for (const text of this.texts()) {
      start += text;
      lines += text.match(/\r\n?|\n/g)?.length ?? 0;
      if (lines > 1 && start.length > (lines > 50 ? SAMPLE_LENGTH : MAX_SAMPLE_LENGTH)) {
        return start.slice(0, Math.max(start.lastIndexOf('\n'), start.lastIndexOf('\r')) + 1);
      }
    }
    return start;
  }

  /**
   * Explains an empty sample. It reads the whole file first, so that a syntax error in the first row is reported as
   * such.
   */
  private failEmpty(): never {
    for (const { rows } of this.records()) {
      if (rows.some((row) => row.some(Boolean))) this.fail({}, 'the file starts with too many blank rows.');
    }
    const { skip } = this.settings;
    return this.fail({}, skip ? `no rows are left after line ${skip}, the last to be skipped.` : 'the file is empty.');
  }

  /** Guesses whether the first row is a header. It warns unless the row plainly is one. */
  private detectHeader(first: SampleRow, below: readonly SampleRow[]): boolean {
    const { formatOption, nulls } = this.settings;
    const guess = this.namesKnownColumns(first) ? 'header' : guessHeader(first, below, nulls);
    const { line } = first;
    if (guess === 'data') {
      this.warn({ line }, `this is read as a row. If it names the columns, use ${formatOption('header', 'true')}.`);
    } else if (guess === 'likely header') {
      this.warn(
        { line },
        `this is read as the columns' names. If it is a row, use ${formatOption('header', 'false')}.`,
      );
    }
    return guess !== 'data';
  }

  private namesKnownColumns({ fields }: SampleRow): boolean {
    const known = new Set(this.settings.knownNames?.map((name) => name.toUpperCase()));
    return fields.every((field) => !field || known.has(normalizeName(field).toUpperCase()));
  }

  /** Drops the rows above the data and the blank ones, and sets the fields that mean NULL to `null`. */
  private tableRows(records: Batch): Batch {
    const batch = new Batch(records.quotes);
    const { firstDataLine, quotesAll } = this;
    const { nulls } = this.settings;
    const width = this.names.length;
    for (let at = 0; at < records.rows.length; at++) {
      const row = records.rows[at];
      const line = records.lines[at];
      if (line < firstDataLine) continue;
      let isBlank = true;
      for (let column = 0; column < row.length; column++) {
        const field = row[column];
        if (field === null) continue;
        if (quotesAll && field === '') {
          row[column] = null;
          continue;
        }
        isBlank = false;
        if ((field.length === 2 && field === NULL_MARK && !records.isQuoted(at, column)) || nulls?.includes(field))
          row[column] = null;
      }
      if (isBlank) {
        this.noteEmptyRow(line, row.length > 1 || records.isQuoted(at, 0));
        continue;
      }
      if (this.emptyRow?.isReported === false && line > this.emptyRow.line) this.reportEmptyRow();
      if (row.length !== width) this.fitWidth(row, line);
      batch.rows.push(row);
      batch.lines.push(line);
      batch.starts.push(records.starts[at]);
    }
    return batch;
  }

  /**
   * Notes a row that is skipped. Separators or quotes alone may be meant as a row of NULLs. So may a blank line, in a
   * file of one column, but only if rows follow it.
   */
  private noteEmptyRow(line: number, hasFields: boolean): void {
    if (!hasFields && this.names.length > 1) return;
    this.emptyRow ??= { line, isReported: false };
    if (hasFields) this.reportEmptyRow();
  }

  private reportEmptyRow(): void {
    const emptyRow = this.emptyRow!;
    emptyRow.isReported = true;
    const remedy = `To keep a row of NULLs, write ${NULL_MARK} in it.`;
    this.warn({ line: emptyRow.line }, `this row is empty, and is left out like every other empty row. ${remedy}`);
  }

  /**
   * Pads or cuts a row to the table's width. Extra fields must be empty, and missing ones must be of unnamed columns.
   */
  private fitWidth(row: Field[], line: number): void {
    const width = this.names.length;
    const fields = row.length === 1 ? '1 field' : `${row.length} fields`;
    const counts = `the row has ${fields}, where the ${this.hasHeader ? 'header' : 'first row'} has ${width}`;
    const extra = row.findIndex((field, column) => column >= width && field);
    if (extra >= 0) {
      this.failMalformed(
        { line, column: extra + 1 },
        `${counts}. A value with ${quoteValue(this.syntax.separator)} in it needs quotes.`,
      );
    }
    if (row.length < width && (!this.hasHeader || this.named.includes(true, row.length))) {
      this.failMalformed({ line, column: row.length + 1 }, `${counts}.`);
    }
    while (row.length < width) row.push(null);
    row.length = width;
  }
}

/** Decodes a file's bytes, a chunk at a time. `warn` hears of a guessed encoding. */
export function textsOf(
  bytes: ByteSource,
  { name, encoding, formatOption, onRead, onEncoding }: FileSettings,
  warn: (line: number, message: string) => void = () => {},
): Iterable<string> {
  function* chunks() {
    let read = 0;
    for (const chunk of bytes.chunks()) {
      read += chunk.length;
      onRead?.(read, bytes.size);
      yield chunk;
    }
  }
  return decode(chunks(), {
    encoding,
    onEncoding,
    remedy: `name its encoding, as in ${formatOption('encoding', 'windows-1251')}`,
    warn,
    fail(line, problem) {
      throw new CsvError(name, { line: line || undefined }, problem);
    },
  });
}

function* skipLines(texts: Iterable<string>, count: number, newline: string): Generator<string> {
  for (const text of texts) {
    let at = 0;
    for (; count > 0; count--) {
      const end = text.indexOf(newline, at);
      if (end < 0) break;
      at = end + 1;
    }
    if (count === 0) yield text.slice(at);
  }
}
