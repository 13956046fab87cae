// The options of the CSV reader, and their three spellings: properties in JavaScript, flags on the command line, and
// arguments of `read_csv` in SQL.
import { quoteValue } from './error.js';

/** How to read a file. Any option that is left out is detected. */
export interface CsvOptions {
  /** A label that `TextDecoder` knows, such as `windows-1251` or `shift_jis`. */
  readonly encoding?: string;
  readonly separator?: string;
  /** How a quote is written inside quotes: as `""` (`quote`) or as `\"` (`backslash`). */
  readonly escape?: 'quote' | 'backslash';
  /** Whether the first row names the columns. */
  readonly header?: boolean;
  /** The number of lines above the header. */
  readonly skip?: number;
  /** Whether 01/02/2024 is in February (`dmy`) or in January (`mdy`). */
  readonly dateOrder?: 'dmy' | 'mdy';
  /** The decimal mark: whether 1,234 is more than a thousand (`point`) or less than two (`comma`). */
  readonly decimal?: 'point' | 'comma';
  /** Values that mean NULL, besides an empty field. */
  readonly nulls?: readonly string[];
  /** SQL types by column name. */
  readonly types?: Readonly<Record<string, string>>;
  /**
   * Keeps the apostrophe in a field such as `'=1+2`. CSV output adds one so that a spreadsheet won't run the text as a
   * formula, and by default the reader removes it.
   */
  readonly raw?: boolean;
  /** Called with a message for each guess that the result depends on. */
  readonly warn?: (message: string) => void;
}

export type Flag =
  'encoding' | 'separator' | 'escape' | 'header' | 'skip' | 'date-order' | 'decimal' | 'null' | 'type' | 'raw';

/** The names of the options. Its type makes the compiler check that none is missing. */
const NAMES: Record<keyof CsvOptions, true> = {
  encoding: true,
  separator: true,
  escape: true,
  header: true,
  skip: true,
  dateOrder: true,
  decimal: true,
  nulls: true,
  types: true,
  raw: true,
  warn: true,
};
export const optionNames = Object.keys(NAMES);

/** Writes an option as the caller would give it, so that a message can suggest it. */
export type OptionFormatter = (flag: Flag, value: string) => string;

/** For the command line: `--date-order dmy`. */
export const asFlag: OptionFormatter = (flag, value) => {
  if (flag === 'header') return value === 'true' ? '--header' : '--no-header';
  return `--${flag} ${/^[\w=/.-]+$/.test(value) ? value : `'${value}'`}`;
};

/** For `read_csv`: `'date-order=dmy'`. */
export const asArgument: OptionFormatter = (flag, value) => `the argument '${flag}=${value}'`;

/** For `importCsv`: `dateOrder: 'dmy'`. */
export const asProperty: OptionFormatter = (flag, value) => {
  if (flag === 'null') return `nulls: ['${value}']`;
  // The value is COLUMN=TYPE, and only the column's name can hold another `=`.
  if (flag === 'type') return `types: { '${value.replace(/=(?=[^=]*$)/, "': '")}' }`;
  if (flag === 'header' || flag === 'skip') return `${flag}: ${value}`;
  return `${flag === 'date-order' ? 'dateOrder' : flag}: '${value}'`;
};

/** Parses options given as text, on a command line or in SQL. Throws a `RangeError` for a wrong one. */
export function parseOptions(given: Iterable<readonly [flag: string, value: string]>): CsvOptions {
  let options: CsvOptions = {};
  for (const [flag, value] of given) options = { ...options, ...parseOption(flag, value, options) };
  checkOptions(options);
  return options;
}

const DECIMAL_MARK_NAMES = new Map([
  [',', 'comma'],
  ['.', 'point'],
]);

function parseOption(flag: string, value: string, earlier: CsvOptions): CsvOptions {
  switch (flag) {
    case 'encoding':
      return { encoding: value };
    case 'separator':
      return { separator: value === 'tab' || value === '\\t' ? '\t' : value };
    case 'escape':
      return { escape: value as CsvOptions['escape'] };
    case 'header':
    case 'raw':
      checkChoice(flag, value, ['true', 'false']);
      return { [flag]: value === 'true' };
    case 'skip':
      return { skip: /^\d+$/.test(value) ? Number(value) : NaN };
    case 'date-order':
      return { dateOrder: value.toLowerCase() as CsvOptions['dateOrder'] };
    case 'decimal':
      return { decimal: (DECIMAL_MARK_NAMES.get(value) ?? value) as CsvOptions['decimal'] };
    case 'null':
      return { nulls: [...(earlier.nulls ?? []), value] };
    case 'type': {
      const match = /^(.+)=([^=]+)$/s.exec(value);
      if (!match) throw new RangeError(`A type is given as COLUMN=TYPE, not as ${quoteValue(value)}`);
      return { types: { ...earlier.types, [match[1]]: match[2] } };
    }
    default:
      throw new RangeError(
        `There is no CSV option ${quoteValue(flag)}; there are encoding, separator, escape, header, skip, date-order, decimal, null, type and raw`,
      );
  }
}

/** Throws a `RangeError` if an option has a value that it cannot have. */
export function checkOptions({ encoding, separator, escape, skip, dateOrder, decimal, types = {} }: CsvOptions): void {
  checkChoice('The escape', escape, ['quote', 'backslash']);
  checkChoice('The date order', dateOrder, ['dmy', 'mdy']);
  checkChoice('The decimal mark', decimal, ['point', 'comma']);
  if (separator !== undefined && !/^[^"\r\n\ufeff]$/.test(separator)) {
    throw new RangeError(`The separator must be one character other than a quote, not ${quoteValue(separator)}`);
  }
  if (skip !== undefined && !(Number.isInteger(skip) && skip >= 0)) {
    throw new RangeError('The number of lines to skip must be a whole number');
  }
  for (const type of Object.values(types)) {
    if (!/^[a-z][\w .]*(\(\d+(, ?\d+)?\)[a-z ]*)?(\[\])?$/i.test(type))
      throw new RangeError(`${quoteValue(type)} is not an SQL type`);
  }
  try {
    if (encoding !== undefined) new TextDecoder(encoding);
  } catch {
    throw new RangeError(`There is no encoding ${quoteValue(encoding!)}; try a name such as windows-1251 or shift_jis`);
  }
}

function checkChoice(what: string, value: string | undefined, choices: readonly string[]): void {
  if (value === undefined || choices.includes(value)) return;
  throw new RangeError(`${what} must be ${choices.join(' or ')}, not ${quoteValue(String(value))}`);
}

/** Splits `'name=value'`. A bare name means `name=true`. */
export function splitOption(option: string): [string, string] {
  const [, flag, value = 'true'] = /^([^=]*)(?:=(.*))?$/s.exec(option)!;
  return [flag.trim().toLowerCase().replaceAll('_', '-'), value];
}
