// Splits CSV text into records and fields, a batch at a time. Papa Parse finds the fields, but reports neither their
// lines nor which were quoted, and only quotes tell an empty string from NULL. So each parsed record is then walked
// beside its text to recover both.
import Papa from 'papaparse';
import type { Place } from './error.js';
import { withDoubledQuotes } from './escapes.js';
import type { Syntax } from './syntax.js';

/** A field's text, trimmed unless it was quoted. An empty field without quotes is `null`. */
export type Field = string | null;

/** The records of one chunk of a file. */
export class Batch {
  readonly rows: Field[][] = [];
  /** The line on which each row starts. */
  readonly lines: number[] = [];
  /** For each row, where its fields start in `quotes`. */
  readonly starts: number[] = [];

  /** `quotes` has one byte for each field of the batch, which is 1 if the field was quoted. */
  constructor(readonly quotes: Uint8Array) {}

  isQuoted(row: number, column: number): boolean {
    return this.quotes[this.starts[row] + column] === 1;
  }
}

type Fail = (place: Place, problem: string) => never;

const QUOTE = 34;

/** Yields the records of a text that arrives in chunks. A record that spans chunks comes with the one that ends it. */
export function* readRecords(texts: Iterable<string>, syntax: Syntax, firstLine: number, fail: Fail): Generator<Batch> {
  const reader = new RecordReader(syntax, firstLine, fail);
  let pending = '';
  let unfinished = 0;
  for (const text of syntax.hasBackslashEscapes ? withDoubledQuotes(texts, syntax) : texts) {
    pending += text;
    // Waiting for twice the text keeps a huge field, or a quote that is never closed, from taking quadratic time.
    if (pending.length < unfinished * 2) continue;
    const end = pending.lastIndexOf(syntax.newline) + 1;
    const { batch, rest } = reader.read(pending.slice(0, end));
    pending = rest + pending.slice(end);
    unfinished = pending.length;
    yield batch;
    reader.reportQuoteError();
  }
  // Old tools end a file with Ctrl-Z.
  if (pending.endsWith('\x1a')) pending = pending.slice(0, -1);
  if (pending === '') return;
  const { batch, rest } = reader.read(pending + syntax.newline);
  yield batch;
  reader.reportQuoteError();
  if (rest !== '') reader.failInQuotes(rest, 'the quote that opens this field is never closed.');
}

class RecordReader {
  /**
   * Set once spaces are seen before an opening quote. Papa Parse would take that quote for text, so they are removed
   * first.
   */
  private padded = false;
  /** The start of a record, up to a field whose quotes are wrong. */
  private quoteError: string | undefined;

  constructor(
    private readonly syntax: Syntax,
    private line: number,
    private readonly fail: Fail,
  ) {}

  /**
   * Parses whole lines. Returns their complete records, and as `rest` the text of a record whose quotes are still open.
   */
  read(given: string): { batch: Batch; rest: string } {
    const text = this.padded ? this.withoutPadding(given) : given;
    const { separator, newline } = this.syntax;
    const { data, errors } = this.parse(text, true);
    const quoteError = errors.find(({ code }) => code === 'InvalidQuotes');
    const batch = new Batch(new Uint8Array(text.length));
    let { line } = this;
    let at = 0;
    let cell = 0;
    for (const row of quoteError ? data.slice(0, quoteError.row) : data) {
      batch.rows.push(row);
      batch.lines.push(line++);
      batch.starts.push(cell);
      for (let column = 0; column < row.length; column++, cell++) {
        const field = row[column]!;
        const first = text.charCodeAt(at);
        if (first === QUOTE) {
          batch.quotes[cell] = 1;
          line += count(field, newline);
          at += field.length + count(field, '"') + 2;
          at = text.indexOf(column + 1 < row.length ? separator : newline, at) + 1;
          continue;
        }
        at += field.length + 1;
        if (field.length === 0) row[column] = null;
        else if (mayBeSpace(first) || mayBeSpace(text.charCodeAt(at - 2))) {
          const trimmed = field.trim() || null;
          row[column] = trimmed;
          if (!this.padded && trimmed?.charCodeAt(0) === QUOTE) {
            this.padded = true;
            return this.read(given);
          }
        }
      }
    }
    this.line = line;
    if (quoteError) this.quoteError = text.slice(at, quoteError.index);
    return { batch, rest: text.slice(at) };
  }

  /**
   * Throws for wrong quotes that `read` found. It is a separate step, so that errors in earlier rows are reported
   * first.
   */
  reportQuoteError(): void {
    if (this.quoteError === undefined) return;
    this.failInQuotes(
      this.quoteError,
      'this field has text after its closing quote, or lacks one. Write a quote inside it as "".',
    );
  }

  /** Throws an error that points at the last field of `record`, which is the text of a record up to the fault. */
  failInQuotes(record: string, problem: string): never {
    const [fields] = this.parse(record, false).data;
    const line = this.line + count(fields.slice(0, -1).join(), this.syntax.newline);
    return this.fail({ line, column: fields.length }, problem);
  }

  private parse(text: string, wholeRowsOnly: boolean): Papa.ParseResult<Field[]> {
    const parser = new Papa.Parser({ delimiter: this.syntax.separator, newline: this.syntax.newline, fastMode: false });
    return parser.parse(text, 0, wholeRowsOnly);
  }

  private withoutPadding(text: string): string {
    const separator = `\\u${this.syntax.separator.charCodeAt(0).toString(16).padStart(4, '0')}`;
    const quotedField = `(^|[${separator}\\r\\n])(?:(?!${separator})[ \\t])*((?:"[^"]*(?:"|$))+)`;
    return text.replace(new RegExp(quotedField, 'g'), '$1$2');
  }
}

const mayBeSpace = (code: number) => code <= 32 || code >= 160;

function count(text: string, character: string): number {
  let found = 0;
  for (let at = text.indexOf(character); at >= 0; at = text.indexOf(character, at + 1)) found++;
  return found;
}
