// A file's form: all that is needed to read it again in the same way, and to write rows that look like its own.
// read.ts works it out, and the catalog keeps it.
import type { TextColumn } from '../../../engine/node.js';
import type { DateOrder } from '../dates.js';
import type { CsvFile, FileSettings } from '../file.js';
import type { Column } from '../inference.js';
import type { DecimalMark } from '../numbers.js';
import type { CsvOptions } from '../options.js';
import type { Batch } from '../records.js';
import { familyOf, isDate, isNumeric, type Family } from '../type-families.js';
import { numberStyleOf, type NumberStyle } from './number-style.js';

export interface ColumnForm {
  /** The column's position in a row of the file, or -1 for a generated column that the file lacks. */
  readonly field: number;
  readonly decimal?: DecimalMark;
  readonly dateOrder?: DateOrder;
  /** A value of the file, which shows how it spells fractions, dates, times or truth values. */
  example?: string;
  readonly numberStyle?: NumberStyle;
  /** Whether the file puts all of the column's values in quotes. */
  readonly isQuoted?: boolean;
}

export interface Form {
  readonly encoding: string;
  readonly separator: string;
  readonly escape: 'quote' | 'backslash';
  readonly lineEnd: string;
  /** The number of lines above the header or the first row. */
  readonly skip: number;
  /** An empty file has a `missing` header, which the first commit writes. */
  readonly header: 'present' | 'none' | 'missing';
  readonly quotesAll: boolean;
  /** Whether a space follows each separator. */
  readonly isSpaced?: boolean;
  /** The number of fields in a row. A separator at the end of each line makes one that no column has. */
  readonly width: number;
  /** In the order of the table's columns. */
  readonly columns: readonly ColumnForm[];
}

/** The values of a column that are searched for the best example. A number's example is searched for to the end. */
const SAMPLED_VALUES = 1000;

/** Counts the parts of a date or time that are below 10. Only those show whether the file writes 03 or 3. */
const smallParts = (text: string): number => text.match(/(?<!\d)0?\d(?!\d)/g)?.length ?? 0;

/** Watches one column's values go by, and keeps the one that says most about their spelling. */
export class SpellingObserver {
  example: string | undefined;
  /** The first values of a column of numbers. */
  readonly numbers: string[] = [];
  private count = 0;
  private quoted = 0;
  private readonly family: Family | undefined;

  constructor(
    private readonly field: number,
    type: string,
  ) {
    this.family = familyOf(type);
  }

  get isQuoted(): boolean {
    return this.count > 0 && this.quoted === this.count;
  }

  observe(batch: Batch): void {
    const { field, family } = this;
    const needsFraction = () => isNumeric(family) && this.example === undefined;
    for (let row = 0; row < batch.rows.length && (this.count < SAMPLED_VALUES || needsFraction()); row++) {
      const text = batch.rows[row][field]?.trim();
      if (!text) continue;
      this.count++;
      if (batch.isQuoted(row, field)) this.quoted++;
      if (isNumeric(family) && this.count <= SAMPLED_VALUES) this.numbers.push(text);
      if (isNumeric(family)) this.example ??= /[.,]/.test(text) ? text : undefined;
      else if (family === 'boolean') this.example ??= text;
      else if (isDate(family) || family === 'time') {
        if (this.example === undefined || smallParts(text) > smallParts(this.example)) this.example = text;
      }
    }
  }
}

/** Returns the form of a file that has been read. `found` is in the order of the table's columns. */
export function formOf(
  file: CsvFile,
  encoding: string,
  columns: readonly TextColumn[],
  found: readonly ({ readonly column: Column; readonly observer: SpellingObserver } | undefined)[],
  former: Form | undefined,
): Form {
  const own = found.map((it, at): ColumnForm => {
    if (!it) return { field: -1 };
    const { field, decimal, dateOrder } = it.column;
    const { example, isQuoted, numbers } = it.observer;
    const numberStyle = numbers.length > 0 ? numberStyleOf(numbers, decimal!) : former?.columns[at].numberStyle;
    return { field, decimal, dateOrder, example, numberStyle, isQuoted };
  });
  // A column without an example follows one that has, or else what it showed before.
  const forms = own.map((form, at) => {
    const family = familyOf(columns[at].type);
    if (form.example !== undefined || form.field < 0) return form;
    const isAlike = (other: Family | undefined) =>
      other === family || (isNumeric(family) && isNumeric(other)) || (isDate(family) && isDate(other));
    const model =
      own.find(({ example }, other) => example !== undefined && isAlike(familyOf(columns[other].type))) ??
      former?.columns[at];
    if (model?.example === undefined) return form;
    return { ...form, decimal: model.decimal, dateOrder: model.dateOrder, example: model.example };
  });
  return {
    encoding,
    separator: file.syntax.separator,
    escape: file.syntax.hasBackslashEscapes ? 'backslash' : 'quote',
    lineEnd: file.lineEnd,
    skip: file.firstLine - 1,
    header: file.hasHeader ? 'present' : 'none',
    quotesAll: file.quotesAll,
    isSpaced: isSpaced(file),
    width: file.names.length,
    columns: forms,
  };
}

/** Whether a space follows every separator outside quotes in the first two lines of the table. */
function isSpaced({ sample, syntax: { separator, newline }, firstLine }: CsvFile): boolean {
  const lines = sample.split(newline, firstLine + 1).slice(firstLine - 1);
  const fields = lines.flatMap((line) =>
    line
      .replace(/"[^"]*"/g, '""')
      .split(separator)
      .slice(1),
  );
  return fields.some((field) => field[0] === ' ') && fields.every((field) => /^( |\r*$)/.test(field));
}

/** Returns the form for a file that is empty or missing: that of CSV output, except where the options say otherwise. */
export function emptyForm(columns: readonly TextColumn[], options: CsvOptions, encoding: string, former?: Form): Form {
  const { separator = ',', escape = 'quote', header, decimal, dateOrder } = options;
  if (former) return { ...former, encoding, skip: 0, header: former.header === 'none' ? 'none' : 'missing' };
  return {
    encoding,
    separator,
    escape,
    lineEnd: '\n',
    skip: 0,
    header: header === false ? 'none' : 'missing',
    quotesAll: false,
    width: columns.length,
    columns: columns.map((_, field) => ({ field, decimal, dateOrder })),
  };
}

/** Returns the decimal mark and the order of day and month, as far as the file's values have shown them. */
export function shownBy({ columns }: Form): FileSettings['former'] {
  return {
    decimal: columns.find(({ decimal, example }) => decimal && example)?.decimal,
    dateOrder: columns.find(({ dateOrder, example = '' }) => dateOrder && /^\d\d?[-/.] ?\d/.test(example))?.dateOrder,
  };
}
