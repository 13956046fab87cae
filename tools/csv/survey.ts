import type { DateOrder } from './dates.js';
import { shown } from './error.js';
import type { CsvFile } from './file.js';
import type { DecimalMark } from './numbers.js';
import { BINARY, BOOLEAN, COMMA, DMY, MDY, POINT, Profile, TIME, type Example } from './profile.js';
import type { Batch, Field } from './records.js';

/** How one field of each row is read. */
export interface Column {
  readonly name: string;
  /** Its place in a row, from 0. */
  readonly field: number;
  readonly type: string;
  readonly decimal?: DecimalMark;
  readonly dateOrder?: DateOrder;
}

type Reading = Pick<Column, 'type' | 'decimal' | 'dateOrder'>;

/** Hears of a guess, or of a question that only the user can answer. */
interface Listener {
  warn(field: number, example: Example, message: string): void;
  ask(field: number, example: Example, message: string): void;
}

const TEXT: Reading = { type: 'TEXT' };
const NUMBER_TYPE = /^(SMALLINT|INT|INTEGER|BIGINT|DEC|DECIMAL|NUMERIC|REAL|DOUBLE|FLOAT)\b/i;
const MOMENT_TYPE = /^(DATE|TIMESTAMP)\b/i;

/** Works out the columns of a file from the rows that it is shown. */
export class Survey {
  private readonly profiles: Profile[];
  private last: { fields: readonly Field[]; line: number } | undefined;

  /** `declared` has the types that are not to be detected. */
  constructor(
    private readonly file: CsvFile,
    private readonly declared: readonly (string | undefined)[],
  ) {
    this.profiles = file.names.map((_, field) => new Profile(field, file.quotesMeanText, !!declared[field]));
  }

  observe(batch: Batch): void {
    for (const profile of this.profiles) profile.observe(batch);
    if (batch.rows.length > 0) this.last = { fields: batch.rows.at(-1)!, line: batch.lines.at(-1)! };
  }

  /** The columns as far as the rows so far tell, or `undefined` while they leave a question open. */
  guess(): Column[] | undefined {
    let isOpen = false;
    const columns = this.columns({ warn() {}, ask: () => (isOpen = true) });
    return isOpen ? undefined : columns;
  }

  /** The columns, once every row has been seen. */
  conclude(): Column[] {
    const { file, last } = this;
    const label = last?.fields.find(Boolean);
    if (label && /^(grand )?totals?:?$/i.test(label)) {
      file.warn({ line: last!.line }, 'the last row looks like a row of totals, and is read like any other.');
    }
    return this.columns({
      warn: (field, { line, text }, message) => file.warn({ line, column: field + 1 }, `${shown(text)} ${message}`),
      ask: (field, { line, text }, message) => file.fail({ line, column: field + 1 }, `${shown(text)} ${message}`),
    });
  }

  private columns(listener: Listener): Column[] {
    const { names, named } = this.file;
    const isWanted = (field: number) => named[field] || this.profiles[field].count > 0 || this.declared[field];
    return names.flatMap((name, field) => (isWanted(field) ? { name, field, ...this.reading(field, listener) } : []));
  }

  private reading(field: number, listener: Listener): Reading {
    const { readings, count, misfit, isMostlyTyped } = this.profiles[field];
    const type = this.declared[field];
    if (type) {
      if (NUMBER_TYPE.test(type)) return { type, decimal: this.decimalMark(field, listener) ?? 'point' };
      return MOMENT_TYPE.test(type) ? { type, dateOrder: this.dateOrder(field, listener) } : { type };
    }
    if (count === 0) return TEXT;
    if (readings & (POINT | COMMA)) return this.asNumbers(field, listener);
    if (readings & (DMY | MDY)) return this.asMoments(field, listener);
    if (readings & BOOLEAN) return { type: 'BOOLEAN' };
    if (readings & TIME) return { type: 'TIME' };
    if (readings & BINARY) return { type: 'BLOB' };
    if (misfit && isMostlyTyped) {
      const isMarker = /^(#?n\/?a|null|nil|none|nan|-+|\?|#\w+[!?])$/i.test(misfit.text);
      const remedy = isMarker ? ` If it means NULL, use ${this.file.settings.spell('null', misfit.text)}.` : '';
      listener.warn(field, misfit, `makes the column TEXT.${remedy}`);
    }
    return TEXT;
  }

  private asNumbers(field: number, listener: Listener): Reading {
    const { readings, ranges, twoWay } = this.profiles[field];
    const decimal = this.decimalMark(field, listener);
    if (!decimal) {
      const remedy = this.file.settings.spell('decimal', 'comma');
      listener.warn(field, twoWay!, `makes the column TEXT. If the file has decimal commas, use ${remedy}.`);
      return TEXT;
    }
    const type = readings & (decimal === 'point' ? POINT : COMMA) ? ranges[decimal].type : undefined;
    return type ? { type, decimal } : TEXT;
  }

  /** `undefined` where values that fit only a decimal comma may as well be lists or codes. */
  private decimalMark(field: number, listener: Listener): DecimalMark | undefined {
    const { settings, syntax } = this.file;
    const { readings, twoWay } = this.profiles[field];
    if (settings.decimal) return settings.decimal;
    if (!twoWay || !(readings & COMMA)) return 'point';

    const usesComma = this.profiles.some((other) => other.readings === COMMA && other.hasDecimalComma);
    if (!(readings & POINT))
      return usesComma && (syntax.separator !== ',' || this.declared[field]) ? 'comma' : undefined;
    const usesPoint = this.profiles.some((other) => other.readings === POINT);
    if (usesComma !== usesPoint && (usesPoint || syntax.separator !== ',')) return usesComma ? 'comma' : 'point';
    // Semicolons are the mark of a country with decimal commas, and commas that of one without.
    const isPlain = syntax.separator === ',' || (syntax.separator !== ';' && twoWay.text.includes('.'));
    const [point, comma] = ['point', 'comma'].map((mark) => settings.spell('decimal', mark));
    if (!isPlain || usesComma) {
      listener.ask(field, twoWay, `may have a fraction or thousands. Name the decimal mark with ${point} or ${comma}.`);
    } else if (twoWay.text.includes(',')) {
      listener.warn(field, twoWay, `is read as thousands. If the file has decimal commas, use ${comma}.`);
    }
    return 'point';
  }

  private asMoments(field: number, listener: Listener): Reading {
    const { hasTime, shortYear } = this.profiles[field];
    const { settings } = this.file;
    if (shortYear && !settings.dateOrder) {
      const remedy = `If it is a date from 1969 to 2068, name the order of day and month with ${this.orders()}.`;
      listener.warn(field, shortYear, `has no century, which makes the column TEXT. ${remedy}`);
      return TEXT;
    }
    const dateOrder = this.dateOrder(field, listener);
    return { type: hasTime ? 'TIMESTAMP' : 'DATE', dateOrder };
  }

  private dateOrder(field: number, listener: Listener): DateOrder {
    const { readings, twoWay } = this.profiles[field];
    if (this.file.settings.dateOrder) return this.file.settings.dateOrder;
    if (readings === MDY) return 'mdy';
    // Nobody writes the month first with dots.
    if (readings === DMY || !twoWay || /^\d+\./.test(twoWay.text)) return 'dmy';
    const [dayFirst, monthFirst] = [DMY, MDY].map((order) =>
      this.profiles.some(
        (other) => other.readings === order && !other.shortYear && !other.twoWay?.text.match(/^\d+\./),
      ),
    );
    if (dayFirst === monthFirst) {
      listener.ask(field, twoWay, `is ambiguous: day and month could be either way round. Use ${this.orders()}.`);
    }
    return monthFirst ? 'mdy' : 'dmy';
  }

  private orders(): string {
    const { spell } = this.file.settings;
    return `${spell('date-order', 'dmy')} or ${spell('date-order', 'mdy')}`;
  }
}

/** The type that the `types` option gives each field. */
export function declaredTypes(file: CsvFile): (string | undefined)[] {
  const types = file.names.map((): string | undefined => undefined);
  for (const [name, type] of Object.entries(file.settings.types ?? {})) {
    const field = file.names.findIndex((candidate) => candidate.toUpperCase() === name.toUpperCase());
    if (field < 0)
      file.fail({}, `there is no column ${shown(name)} to give a type; there are ${file.names.join(', ')}.`);
    types[field] = type.toUpperCase();
  }
  return types;
}

/** Reads the whole file, to learn its columns. */
export function surveyAll(file: CsvFile, declared = declaredTypes(file)): Column[] {
  const survey = new Survey(file, declared);
  for (const batch of file.batches()) survey.observe(batch);
  return survey.conclude();
}

export function sameColumns(a: readonly Column[] | undefined, b: readonly Column[] | undefined): boolean {
  return JSON.stringify(a) === JSON.stringify(b);
}
