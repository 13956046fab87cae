// Type inference for a whole file. Each column's profile (profile.ts) says which formats fit all its values, and this
// file chooses the SQL type. Where a value such as 1,234 or 01/02/2024 could mean two things, the other columns and the
// separator decide. If they cannot, the user is asked for an option.
import type { DateOrder } from './dates.js';
import { quoteValue } from './error.js';
import type { CsvFile } from './file.js';
import type { DecimalMark } from './numbers.js';
import { BINARY, BOOLEAN, COMMA, DMY, MDY, POINT, ColumnProfile, TIME, type Example } from './profile.js';
import type { Batch, Field } from './records.js';
import { looksMissing } from './values.js';
import { familyOf, isDate, isNumeric } from './type-families.js';

/** A column of the file: its name, its SQL type, and how its text is read. */
export interface Column {
  readonly name: string;
  /** The column's position in a row, from 0. */
  readonly field: number;
  readonly type: string;
  readonly decimal?: DecimalMark;
  readonly dateOrder?: DateOrder;
}

type ColumnFormat = Pick<Column, 'type' | 'decimal' | 'dateOrder'>;

/** Receives the guesses that were made, and the ambiguities that only the user can resolve. */
interface Reporter {
  warn(field: number, example: Example, message: string): void;
  ambiguous(field: number, example: Example, message: string): void;
}

const SILENT: Reporter = { warn() {}, ambiguous() {} };
const TEXT: ColumnFormat = { type: 'TEXT' };

/** Infers a file's columns from the batches that are passed to `observe`. */
export class TypeInference {
  private readonly profiles: ColumnProfile[];
  private last: { fields: readonly Field[]; line: number } | undefined;

  /** `declared` has, for each field, the type that the user or the target table gave it, if any. */
  constructor(
    private readonly file: CsvFile,
    private readonly declared: readonly (string | undefined)[],
  ) {
    this.profiles = file.names.map((_, field) => new ColumnProfile(field, file.quotesMeanText, !!declared[field]));
  }

  observe(batch: Batch): void {
    for (const profile of this.profiles) profile.observe(batch);
    if (batch.rows.length > 0) this.last = { fields: batch.rows.at(-1)!, line: batch.lines.at(-1)! };
  }

  /** Returns the columns as the rows so far suggest them, or `undefined` while one is ambiguous. It reports nothing. */
  guess(): Column[] | undefined {
    let isAmbiguous = false;
    const columns = this.columns({
      warn() {},
      ambiguous() {
        isAmbiguous = true;
      },
    });
    return isAmbiguous ? undefined : columns;
  }

  /** Returns the final columns, once every row has been seen. It records the warnings, and throws for an ambiguity. */
  conclude(): Column[] {
    const { file, last } = this;
    const label = last?.fields.find(Boolean);
    if (label && /^(grand )?totals?:?$/i.test(label)) {
      file.warn({ line: last!.line }, 'the last row looks like a row of totals, and is read like any other.');
    }
    return this.columns({
      warn: (field, { line, text }, message) =>
        file.warn({ line, column: field + 1 }, `${quoteValue(text)} ${message}`),
      ambiguous: (field, { line, text }, message) =>
        file.fail({ line, column: field + 1 }, `${quoteValue(text)} ${message}`),
    });
  }

  private columns(reporter: Reporter): Column[] {
    const { names, named } = this.file;
    // A column with no name and no values, as a trailing separator makes, is left out.
    const isWanted = (field: number) => named[field] || this.profiles[field].count > 0 || this.declared[field];
    return names.flatMap((name, field) => (isWanted(field) ? { name, field, ...this.formatOf(field, reporter) } : []));
  }

  /** The columns whose numbers and dates can settle an ambiguity in another column. */
  private get typedProfiles(): ColumnProfile[] {
    return this.profiles.filter(({ isQuotedText }) => !isQuotedText);
  }

  private formatOf(field: number, reporter: Reporter): ColumnFormat {
    const profile = this.profiles[field];
    const type = this.declared[field];
    if (type) {
      const family = familyOf(type);
      if (isNumeric(family)) return { type, decimal: this.decimalMark(field, reporter) ?? 'point' };
      if (isDate(family)) return { type, dateOrder: this.dateOrder(field, reporter) };
      return { type };
    }
    if (profile.count === 0) return TEXT;
    if (!profile.isQuotedText) return this.formatOfValues(field, reporter);
    const unquotedType = this.formatOfValues(field, SILENT).type;
    const option = this.file.settings.formatOption('type', `${this.file.names[field]}=${unquotedType}`);
    const remedy = unquotedType === 'TEXT' ? '' : ` To read it as ${unquotedType}, use ${option}.`;
    reporter.warn(field, profile.firstQuoted!, `is in quotes, so the column is TEXT and sorts as text.${remedy}`);
    return TEXT;
  }

  private formatOfValues(field: number, reporter: Reporter): ColumnFormat {
    const profile = this.profiles[field];
    const { formats, firstMismatch } = profile;
    if (formats & (POINT | COMMA)) return this.asNumbers(field, reporter);
    if (formats & (DMY | MDY)) return this.asDateTimes(field, reporter);
    if (formats & BOOLEAN) return { type: 'BOOLEAN' };
    if (formats & TIME) return { type: 'TIME' };
    if (formats & BINARY) return { type: 'BLOB' };
    if (firstMismatch && profile.isMostlyTyped) {
      const remedy = looksMissing(firstMismatch.text)
        ? ` If it means NULL, use ${this.file.settings.formatOption('null', firstMismatch.text)}.`
        : '';
      reporter.warn(field, firstMismatch, `makes the column TEXT, so it sorts as text.${remedy}`);
    }
    return TEXT;
  }

  private asNumbers(field: number, reporter: Reporter): ColumnFormat {
    const { formats, ranges, first, firstAmbiguous } = this.profiles[field];
    const decimal = this.decimalMark(field, reporter);
    if (!decimal) {
      const remedy = this.file.settings.formatOption('decimal', 'comma');
      reporter.warn(field, firstAmbiguous!, `makes the column TEXT. If the file has decimal commas, use ${remedy}.`);
      return TEXT;
    }
    const type = formats & (decimal === 'point' ? POINT : COMMA) ? ranges[decimal].type : undefined;
    if (type) return { type, decimal };
    reporter.warn(
      field,
      first!,
      'starts a column of numbers that no type holds exactly, so it is TEXT and sorts as text.',
    );
    return TEXT;
  }

  /** Chooses a column's decimal mark. Returns `undefined` if values such as 1,2 may just as well be lists or codes. */
  private decimalMark(field: number, reporter: Reporter): DecimalMark | undefined {
    const { settings, syntax } = this.file;
    const { formats, firstAmbiguous } = this.profiles[field];
    if (settings.decimal) return settings.decimal;
    if (!firstAmbiguous || !(formats & COMMA)) return 'point';

    const usesComma = this.typedProfiles.some((other) => other.formats === COMMA && other.hasDecimalComma);
    if (!(formats & POINT))
      return usesComma && (syntax.separator !== ',' || this.declared[field]) ? 'comma' : undefined;
    const usesPoint = this.typedProfiles.some((other) => other.formats === POINT);
    if (usesComma !== usesPoint && (usesPoint || syntax.separator !== ',')) return usesComma ? 'comma' : 'point';
    if (!usesComma && !usesPoint && settings.former?.decimal) return settings.former.decimal;
    // Countries that write decimal commas separate fields with semicolons, and the others use commas.
    const pointIsLikely = syntax.separator === ',' || (syntax.separator !== ';' && firstAmbiguous.text.includes('.'));
    const [point, comma] = ['point', 'comma'].map((mark) => settings.formatOption('decimal', mark));
    if (!pointIsLikely || usesComma) {
      reporter.ambiguous(
        field,
        firstAmbiguous,
        `may have a fraction or thousands. Name the decimal mark with ${point} or ${comma}.`,
      );
    } else if (firstAmbiguous.text.includes(',')) {
      reporter.warn(field, firstAmbiguous, `is read as thousands. If the file has decimal commas, use ${comma}.`);
    }
    return 'point';
  }

  private asDateTimes(field: number, reporter: Reporter): ColumnFormat {
    const { hasTime, shortYear } = this.profiles[field];
    const { settings } = this.file;
    if (shortYear && !settings.dateOrder) {
      const remedy = `If it is a date from 1969 to 2068, name the order of day and month with ${this.dateOrderOptions()}.`;
      reporter.warn(field, shortYear, `has no century, which makes the column TEXT. ${remedy}`);
      return TEXT;
    }
    const dateOrder = this.dateOrder(field, reporter);
    return { type: hasTime ? 'TIMESTAMP' : 'DATE', dateOrder };
  }

  /** Chooses a column's order of day and month: by the option, by its own values, or else by the other date columns. */
  private dateOrder(field: number, reporter: Reporter): DateOrder {
    const { formats, firstAmbiguous } = this.profiles[field];
    if (this.file.settings.dateOrder) return this.file.settings.dateOrder;
    if (formats === MDY) return 'mdy';
    // Nobody writes the month first with dots.
    if (formats === DMY || !firstAmbiguous || /^\d+\./.test(firstAmbiguous.text)) return 'dmy';
    const [dayFirst, monthFirst] = [DMY, MDY].map((order) =>
      this.typedProfiles.some(
        (other) => other.formats === order && !other.shortYear && !other.firstAmbiguous?.text.match(/^\d+\./),
      ),
    );
    const { former } = this.file.settings;
    if (dayFirst === monthFirst && former?.dateOrder) return former.dateOrder;
    if (dayFirst === monthFirst) {
      reporter.ambiguous(
        field,
        firstAmbiguous,
        `is ambiguous: day and month could be either way round. Use ${this.dateOrderOptions()}.`,
      );
    } else {
      const [part, otherOrder] = monthFirst ? ['month', 'dmy'] : ['day', 'mdy'];
      const remedy = `If it is the other way round, use ${this.file.settings.formatOption('date-order', otherOrder)}.`;
      reporter.warn(
        field,
        firstAmbiguous,
        `is read with the ${part} first, like the dates of another column. ${remedy}`,
      );
    }
    return monthFirst ? 'mdy' : 'dmy';
  }

  private dateOrderOptions(): string {
    const { formatOption } = this.file.settings;
    return `${formatOption('date-order', 'dmy')} or ${formatOption('date-order', 'mdy')}`;
  }
}

/** Returns, for each field, the type that the `types` option gives it. */
export function declaredTypes(file: CsvFile): (string | undefined)[] {
  const types = file.names.map((): string | undefined => undefined);
  for (const [name, type] of Object.entries(file.settings.types ?? {})) {
    const field = file.names.findIndex((candidate) => candidate.toUpperCase() === name.toUpperCase());
    if (field < 0)
      file.fail({}, `there is no column ${quoteValue(name)} to give a type; there are ${file.names.join(', ')}.`);
    types[field] = type.toUpperCase();
  }
  return types;
}

/** Reads the whole file and returns its columns. */
export function inferColumns(file: CsvFile, declared = declaredTypes(file)): Column[] {
  const inference = new TypeInference(file, declared);
  for (const batch of file.batches()) inference.observe(batch);
  return inference.conclude();
}

export function sameColumns(a: readonly Column[] | undefined, b: readonly Column[] | undefined): boolean {
  return JSON.stringify(a) === JSON.stringify(b);
}
