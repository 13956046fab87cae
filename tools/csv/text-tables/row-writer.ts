// Writes a text table's rows in its file's form. Each field is read back before it is accepted, so a value that the
// file can't hold fails the commit, and is never changed in silence.
import { SqlError, SqlState, type TextColumn } from '../../../engine/node.js';
import { converterOf } from '../convert.js';
import { hidesWindows1252 } from '../decode.js';
import { quoteValue } from '../error.js';
import type { FileSettings } from '../file.js';
import type { Field } from '../records.js';
import { breaksSyntax, guardFormula, NULL_MARK, valueToText } from '../values.js';
import { decodeBytes, encoderOf, type Encoder } from './encode.js';
import type { ColumnForm, Form } from './form.js';
import { spellerOf } from './spelling.js';

interface WrittenColumn {
  /** The column's position in the table. */
  readonly at: number;
  readonly column: TextColumn;
  readonly form: ColumnForm;
  readonly spell: (value: unknown) => string[];
  readonly convert: (text: string) => unknown;
}

export class RowWriter {
  private readonly columns: readonly WrittenColumn[];
  private readonly encoder: Encoder;
  /** Matches one field of a record, with its quotes and the spaces around them. */
  private readonly fieldPattern: RegExp;

  /** `form` gains an example when a column gets its first fraction, since the file shows its decimal mark from then on. */
  constructor(
    columns: readonly TextColumn[],
    private readonly form: Form,
    private readonly settings: FileSettings,
  ) {
    this.encoder = encoderOf(form.encoding);
    this.columns = columns.flatMap((column, at) => {
      const own = form.columns[at];
      if (own.field < 0) return [];
      const convert = converterOf({ ...column, ...own }, settings);
      return { at, column, form: own, spell: spellerOf(column.type, own, settings), convert };
    });
    const separator = `\\u${form.separator.charCodeAt(0).toString(16).padStart(4, '0')}`;
    const quoted = form.escape === 'backslash' ? '"[^"\\\\]*(?:\\\\[^][^"\\\\]*)*"' : '"[^"]*"';
    this.fieldPattern = new RegExp(`(?:(?:(?!${separator})[ \\t])*(?:${quoted})+)?[^${separator}]*`, 'y');
  }

  encode(text: string): Buffer {
    const bytes = this.encoder(text);
    const isGuessed = this.form.encoding === 'windows-1252' && !this.settings.encoding;
    if (bytes && isGuessed && hidesWindows1252(bytes)) {
      const remedy = this.settings.formatOption('encoding', 'windows-1252');
      this.refuse(`with ${quoteValue(text.trim())} in it, its encoding could no longer be guessed. Use ${remedy}`);
    }
    if (bytes) return bytes;
    const character = [...text].find((it) => !this.encoder(it))!;
    return this.refuse(`its encoding, ${this.form.encoding}, has no character ${quoteValue(character)}`);
  }

  header(): Buffer {
    const fields = new Array<string>(this.form.width).fill('');
    for (const { column, form } of this.columns) fields[form.field] = this.quoted(guardFormula(column.name), false);
    return this.encode(this.spaced(fields).join(this.form.separator) + this.form.lineEnd);
  }

  newRow(values: readonly unknown[]): Buffer {
    const fields = new Array<string>(this.form.width).fill(this.form.quotesAll ? '""' : '');
    for (const column of this.columns) fields[column.form.field] = this.field(column, values[column.at]);
    return this.encode(this.joined(this.spaced(fields), values) + this.form.lineEnd);
  }

  /** Returns a record with the fields replaced whose values have changed. `old` has its fields as they were read. */
  changedRow(record: Buffer, old: readonly Field[], values: readonly unknown[]): Buffer {
    const changed = this.columns.filter((column) => this.valueOf(column, old[column.form.field]) !== values[column.at]);
    if (changed.length === 0) return record;
    const text = decodeBytes(record, this.form.encoding);
    const lineEnd = /\r*\n?$/.exec(text)![0];
    const fields = this.split(text.slice(0, text.length - lineEnd.length));
    for (const column of changed) {
      const indent = /^ */.exec(fields[column.form.field] ?? '')![0];
      fields[column.form.field] = indent + this.field(column, values[column.at]);
    }
    return this.encode(this.joined(fields, values) + lineEnd);
  }

  private spaced(fields: string[]): string[] {
    return this.form.isSpaced ? fields.map((field, at) => (at > 0 ? ` ${field}` : field)) : fields;
  }

  private split(record: string): string[] {
    const { fieldPattern } = this;
    const fields: string[] = [];
    for (fieldPattern.lastIndex = 0; fieldPattern.lastIndex <= record.length; fieldPattern.lastIndex++) {
      fields.push(fieldPattern.exec(record)![0]);
    }
    return fields;
  }

  private joined(fields: string[], values: readonly unknown[]): string {
    // A row of empty fields would be skipped as blank.
    if (this.columns.every(({ at }) => values[at] === null) && fields.every((field) => /^\s*("")?\s*$/.test(field))) {
      if (this.form.quotesAll) this.refuse('it quotes every field, and so cannot hold a row of nothing but NULLs');
      fields[this.columns[0].form.field] = NULL_MARK;
    }
    return fields.join(this.form.separator);
  }

  private field(written: WrittenColumn, stored: unknown): string {
    const { column, form, spell } = written;
    const { quotesAll } = this.form;
    const { nulls } = this.settings;
    if (stored === null) {
      if (nulls?.length) return this.quoted(nulls[0], false);
      return quotesAll ? '""' : '';
    }
    const value = column.fromStored(stored);
    const meansNull = (text: string) => (quotesAll && text === '') || nulls?.includes(text);
    const text = spell(value).find((it) => !meansNull(it) && this.valueOf(written, it) === stored);
    if (text === undefined)
      this.refuse(`${quoteValue(valueToText(value))} in column ${column.name} would be read back as another value`);
    if (form.decimal && typeof value !== 'boolean' && /^-?\d+[.,]\d+$/.test(text)) form.example ??= text;
    return this.quoted(text, form.isQuoted ?? false, !form.decimal);
  }

  private quoted(text: string, isAlways: boolean, isText = true): string {
    const { quotesAll, separator, escape } = this.form;
    const isSpecial = text === '' || text === NULL_MARK || text !== text.trim() || /^sep=/i.test(text);
    const isUnsafe = text.includes(separator) || /["\r\n]/.test(text) || (isText && this.couldBeSplit(text));
    if (!(isAlways || quotesAll || isSpecial || isUnsafe)) return text;
    return `"${escape === 'backslash' ? text.replace(/["\\]/g, '\\$&') : text.replaceAll('"', '""')}"`;
  }

  /**
   * Whether a text needs quotes for a separator that isn't the file's. It does if no header shows which is the right one,
   * or if a spreadsheet that split it there would find a formula.
   */
  private couldBeSplit(text: string): boolean {
    if (!breaksSyntax(text)) return false;
    if (this.form.header !== 'present' || this.form.width === 1) return true;
    return text.split(/[\t;,|]/).some((part) => guardFormula(part) !== part);
  }

  /** Returns the stored value that a field is read as, or `undefined` if it doesn't fit the column. */
  private valueOf({ column, convert }: WrittenColumn, text: Field): unknown {
    if (text === null) return null;
    const value = convert(text) ?? (text.trim() === '' ? null : convert(text.trim()));
    try {
      return value === undefined ? undefined : column.toStored(value);
    } catch (error) {
      if (error instanceof SqlError) return undefined;
      throw error;
    }
  }

  private refuse(reason: string): never {
    throw new SqlError(SqlState.TEXT_FILE_NOT_WRITTEN, `${this.settings.name} cannot be written: ${reason}`);
  }
}
