import { openBytes, systemReason, type ByteSource } from './bytes.js';
import { decode } from './decode.js';
import { CsvError, describePlace, shown, type Place } from './error.js';
import { findTableStart, isHeader, tidyName, uniqueNames } from './header.js';
import { checkOptions, type CsvOptions, type Spelling } from './options.js';
import { Batch, readRecords, type Field, type Syntax } from './records.js';
import { detectNewline, detectSeparator, sampleRows, type SampleRow } from './sample.js';
import { needsQuotes, NULL_MARK, unguardFormula } from './values.js';

const SAMPLE_LENGTH = 60_000;
const MOST_SAMPLE_LENGTH = 16_000_000;

export interface FileSettings extends CsvOptions {
  /** What messages call the file. */
  readonly name: string;
  readonly spell: Spelling;
  /** Called for each piece of the file that is read. It may throw, to stop the reading. */
  readonly onRead?: (bytes: number, size: number) => void;
  /** The columns of the table that it goes into. A row of their names is a header, whatever it looks like. */
  readonly knownNames?: readonly string[];
}

/** A CSV file whose encoding, separator and header are known, and whose rows can be read any number of times. */
export class CsvFile {
  readonly syntax: Syntax;
  readonly names: readonly string[];
  /** Whether the header gave each column its name. */
  readonly named: readonly boolean[];
  readonly hasHeader: boolean;
  /** Nothing is in quotes without need, so quotes around a number say that it is text. */
  readonly quotesMeanText: boolean;
  readonly warnings = new Set<string>();

  private readonly bytes: ByteSource;
  /** Every field is in quotes, so `""` is the only way to write NULL. */
  private readonly quotesAll: boolean;
  private readonly skippedLines: number;
  private readonly firstDataLine: number;

  constructor(
    source: string | Uint8Array,
    readonly settings: FileSettings,
  ) {
    checkOptions(settings);
    const { spell } = settings;
    try {
      this.bytes = openBytes(source);
    } catch (error) {
      const reason = systemReason(error);
      throw reason ? new CsvError(settings.name, {}, `cannot be read: ${reason}.`) : error;
    }

    const start = this.readStart();
    const newline = detectNewline(start);
    const declared = /^(?:sep=([^\r\n"])[,;\t ]*|"sep=([^\r\n"])")\r?(?:\n|\r|$)/i.exec(start);
    this.skippedLines = Math.max(settings.skip ?? 0, declared ? 1 : 0);
    const text = [...skipLines([start], this.skippedLines, newline)].join('');
    const separator = settings.separator ?? declared?.[1] ?? declared?.[2] ?? detectSeparator(text, newline);
    this.syntax = { separator, newline };

    const sample = sampleRows(text, this.syntax, this.skippedLines + 1).filter(({ filled }) => filled > 0);
    const rows = sample.slice(settings.skip === undefined && settings.header !== false ? findTableStart(sample) : 0);
    const [first, ...below] = rows;
    if (!first) this.failEmpty();
    if (first !== sample[0]) {
      const title = shown(sample[0].fields.find(Boolean)!);
      const remedy = `If it belongs to the table, use ${spell('skip', '0')}.`;
      this.warn({ line: first.line }, `the table starts here, and what is above it (${title}) is left out. ${remedy}`);
    }

    this.hasHeader = settings.header ?? (this.namesKnownColumns(first) || isHeader(first, below));
    if (!this.hasHeader && settings.header === undefined) {
      this.warn(
        { line: first.line },
        `this is read as a row. If it names the columns, use ${spell('header', 'true')}.`,
      );
    }
    const header = first.fields.map((field) => (this.hasHeader && field ? unguardFormula(field) : null));
    this.names = uniqueNames(header);
    this.named = header.map((field) => tidyName(field) !== '');
    this.firstDataLine = first.line + (this.hasHeader ? 1 : 0);

    const isNeedless = (field: Field, quoted: boolean) => quoted && !needsQuotes(field!);
    this.quotesMeanText = !rows.some(({ fields, quoted }) => fields.some((it, at) => isNeedless(it, quoted[at])));
    this.quotesAll = !this.quotesMeanText && rows.every(({ quoted }) => quoted.every(Boolean));
  }

  /** The rows below the header that are not blank, each with a field for every column. */
  *batches(): Generator<Batch> {
    for (const batch of this.records()) yield this.tableRows(batch);
  }

  warn(place: Place, message: string): void {
    this.warnings.add(`${describePlace(this.settings.name, this.withName(place))}: ${message}`);
  }

  fail(place: Place, problem: string, cause?: ConstructorParameters<typeof CsvError>[3]): never {
    throw new CsvError(this.settings.name, this.withName(place), problem, cause);
  }

  private withName(place: Place): Place {
    const at = (place.column ?? 0) - 1;
    return this.named?.[at] ? { ...place, columnName: this.names[at] } : place;
  }

  private records(): Iterable<Batch> {
    const { syntax, skippedLines } = this;
    const texts = skipLines(this.texts(this.settings.onRead), skippedLines, syntax.newline);
    return readRecords(texts, syntax, skippedLines + 1, (place, problem) => this.fail(place, problem));
  }

  private texts(onRead?: FileSettings['onRead']): Iterable<string> {
    const { bytes, settings } = this;
    function* chunks() {
      let read = 0;
      for (const chunk of bytes.chunks()) {
        onRead?.((read += chunk.length), bytes.size);
        yield chunk;
      }
    }
    return decode(chunks(), {
      encoding: settings.encoding,
      remedy: `name its encoding, as in ${settings.spell('encoding', 'windows-1251')}`,
      warn: (line, message) => this.warn({ line }, message),
      fail: (line, problem) => this.fail({ line: line || undefined }, problem),
    });
  }

  /** Enough whole lines to tell the layout from. */
  private readStart(): string {
    let start = '';
    let lines = -(this.settings.skip ?? 0);
    for (const text of this.texts()) {
      start += text;
      lines += text.match(/\r\n?|\n/g)?.length ?? 0;
      if (lines > 1 && start.length > (lines > 50 ? SAMPLE_LENGTH : MOST_SAMPLE_LENGTH)) {
        return start.slice(0, Math.max(start.lastIndexOf('\n'), start.lastIndexOf('\r')) + 1);
      }
    }
    return start;
  }

  /** Unless a fault in the first row is why there is no sample. */
  private failEmpty(): never {
    for (const { rows } of this.records()) {
      if (rows.some((row) => row.some(Boolean))) this.fail({}, 'the file starts with too many blank rows.');
    }
    const { skip } = this.settings;
    return this.fail({}, skip ? `no rows are left after line ${skip}, the last to be skipped.` : 'the file is empty.');
  }

  private namesKnownColumns({ fields }: SampleRow): boolean {
    const known = new Set(this.settings.knownNames?.map((name) => name.toUpperCase()));
    return fields.every((field) => !field || known.has(tidyName(field).toUpperCase()));
  }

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
      if (isBlank) continue;
      if (row.length !== width) this.fitWidth(row, line);
      batch.rows.push(row);
      batch.lines.push(line);
      batch.starts.push(records.starts[at]);
    }
    return batch;
  }

  /** Only empty fields may be too many, and only those of nameless columns too few. */
  private fitWidth(row: Field[], line: number): void {
    const width = this.names.length;
    const counts = `the row has ${row.length} field${row.length === 1 ? '' : 's'}, where the ${this.hasHeader ? 'header' : 'first row'} has ${width}`;
    const extra = row.findIndex((field, column) => column >= width && field);
    if (extra >= 0) {
      this.fail(
        { line, column: extra + 1 },
        `${counts}. A value with ${shown(this.syntax.separator)} in it needs quotes.`,
      );
    }
    if (row.length < width && (!this.hasHeader || this.named.includes(true, row.length))) {
      this.fail({ line, column: row.length + 1 }, `${counts}.`);
    }
    while (row.length < width) row.push(null);
    row.length = width;
  }
}

function* skipLines(texts: Iterable<string>, count: number, newline: string): Generator<string> {
  for (const text of texts) {
    let at = 0;
    for (let end; count > 0 && (end = text.indexOf(newline, at)) >= 0; count--) at = end + 1;
    if (count === 0) yield text.slice(at);
  }
}
