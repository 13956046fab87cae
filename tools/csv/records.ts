import Papa from 'papaparse';
import type { Place } from './error.js';

export interface Syntax {
  readonly separator: string;
  /** A CRLF ends in a line feed too: its CR is trimmed off with the spaces. */
  readonly newline: '\n' | '\r';
}

/** Without the spaces around it, unless it was in quotes. An empty field without quotes is `null`. */
export type Field = string | null;

/** The records in a piece of a file. */
export class Batch {
  readonly rows: Field[][] = [];
  /** The line on which each row starts. */
  readonly lines: number[] = [];
  /** For each row, where its fields start in `quotes`. */
  readonly starts: number[] = [];

  constructor(readonly quotes: Uint8Array) {}

  isQuoted(row: number, column: number): boolean {
    return this.quotes[this.starts[row] + column] === 1;
  }
}

type Fail = (place: Place, problem: string) => never;

const QUOTE = 34;

/**
 * Cuts text into records. Papa Parse finds the fields, but tells neither their lines nor which were in quotes, and the
 * quotes are all that sets an empty string apart from NULL. So each record is then walked beside its text.
 */
export function* readRecords(texts: Iterable<string>, syntax: Syntax, firstLine: number, fail: Fail): Generator<Batch> {
  const reader = new RecordReader(syntax, firstLine, fail);
  let pending = '';
  let unfinished = 0;
  for (const text of texts) {
    pending += text;
    // Waiting for twice the text keeps a huge field, or a quote that is never closed, from taking quadratic time.
    if (pending.length < unfinished * 2) continue;
    const end = pending.lastIndexOf(syntax.newline) + 1;
    const { batch, rest } = reader.read(pending.slice(0, end));
    pending = rest + pending.slice(end);
    unfinished = pending.length;
    yield batch;
    reader.reportFault();
  }
  // Old tools end a file with Ctrl-Z.
  if (pending.endsWith('\x1a')) pending = pending.slice(0, -1);
  if (pending === '') return;
  const { batch, rest } = reader.read(pending + syntax.newline);
  yield batch;
  reader.reportFault();
  if (rest !== '') reader.failInQuotes(rest, 'the quote that opens this field is never closed.');
}

class RecordReader {
  /** Whether spaces have been seen between a separator and a quote, where the parser would take the quote for text. */
  private padded = false;
  /** The start of a record, up to a field whose quotes are wrong. */
  private fault: string | undefined;

  constructor(
    private readonly syntax: Syntax,
    private line: number,
    private readonly fail: Fail,
  ) {}

  /** The whole records of a text that ends with a line, and the start of one that it leaves open. */
  read(given: string): { batch: Batch; rest: string } {
    const text = this.padded ? this.withoutPadding(given) : given;
    const { separator, newline } = this.syntax;
    const { data, errors } = this.parse(text, true);
    const fault = errors.find(({ code }) => code === 'InvalidQuotes');
    const batch = new Batch(new Uint8Array(text.length));
    let { line } = this;
    let at = 0;
    let cell = 0;
    for (const row of fault ? data.slice(0, fault.row) : data) {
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
          const trimmed = (row[column] = field.trim() || null);
          if (!this.padded && trimmed?.charCodeAt(0) === QUOTE) {
            this.padded = true;
            return this.read(given);
          }
        }
      }
    }
    this.line = line;
    if (fault) this.fault = text.slice(at, fault.index);
    return { batch, rest: text.slice(at) };
  }

  /** Apart from reading, so that the rows above a fault are seen first. */
  reportFault(): void {
    if (this.fault === undefined) return;
    this.failInQuotes(
      this.fault,
      'this field has text after its closing quote, or lacks one. Write a quote inside it as "".',
    );
  }

  /** `record` ends inside the field that is at fault. */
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
