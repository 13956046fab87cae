import { shown } from './error.js';

/** How to read a file. Whatever is left out is detected. */
export interface CsvOptions {
  /** A label that `TextDecoder` knows, such as `windows-1251` or `shift_jis`. */
  readonly encoding?: string;
  readonly separator?: string;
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
  /** Keeps the apostrophe with which CSV output guards a formula. */
  readonly raw?: boolean;
  /** Hears of each guess that the result depends on. */
  readonly warn?: (message: string) => void;
}

export type Flag = 'encoding' | 'separator' | 'header' | 'skip' | 'date-order' | 'decimal' | 'null' | 'type' | 'raw';

/** Writes an option the way that the caller would give it, for a message. */
export type Spelling = (flag: Flag, value: string) => string;

export const asFlag: Spelling = (flag, value) => {
  if (flag === 'header') return value === 'true' ? '--header' : '--no-header';
  return `--${flag} ${/^[\w=/.-]+$/.test(value) ? value : `'${value}'`}`;
};

export const asArgument: Spelling = (flag, value) => `the argument '${flag}=${value}'`;

export const asProperty: Spelling = (flag, value) => {
  if (flag === 'null') return `nulls: ['${value}']`;
  if (flag === 'type') return `types: { '${value.replace(/=(?=[^=]*$)/, "': '")}' }`;
  if (flag === 'header' || flag === 'skip') return `${flag}: ${value}`;
  return `${flag === 'date-order' ? 'dateOrder' : flag}: '${value}'`;
};

/** Options from their spelling as text, on a command line or in SQL. Throws a `RangeError` for a wrong one. */
export function parseOptions(given: Iterable<readonly [flag: string, value: string]>): CsvOptions {
  let options: CsvOptions = {};
  for (const [flag, value] of given) options = { ...options, ...parseOption(flag, value, options) };
  checkOptions(options);
  return options;
}

function parseOption(flag: string, value: string, earlier: CsvOptions): CsvOptions {
  switch (flag) {
    case 'encoding':
      return { encoding: value };
    case 'separator':
      return { separator: value === 'tab' || value === '\\t' ? '\t' : value };
    case 'header':
    case 'raw':
      checkChoice(flag, value, ['true', 'false']);
      return { [flag]: value === 'true' };
    case 'skip':
      return { skip: /^\d+$/.test(value) ? Number(value) : NaN };
    case 'date-order':
      return { dateOrder: value.toLowerCase() as CsvOptions['dateOrder'] };
    case 'decimal':
      return { decimal: (value === ',' ? 'comma' : value === '.' ? 'point' : value) as CsvOptions['decimal'] };
    case 'null':
      return { nulls: [...(earlier.nulls ?? []), value] };
    case 'type': {
      const match = /^(.+)=([^=]+)$/s.exec(value);
      if (!match) throw new RangeError(`A type is given as COLUMN=TYPE, not as ${shown(value)}`);
      return { types: { ...earlier.types, [match[1]]: match[2] } };
    }
    default:
      throw new RangeError(
        `There is no CSV option ${shown(flag)}; there are encoding, separator, header, skip, date-order, decimal, null, type and raw`,
      );
  }
}

export function checkOptions({ encoding, separator, skip, dateOrder, decimal, types = {} }: CsvOptions): void {
  checkChoice('The date order', dateOrder, ['dmy', 'mdy']);
  checkChoice('The decimal mark', decimal, ['point', 'comma']);
  if (separator !== undefined && !/^[^"\r\n\ufeff]$/.test(separator)) {
    throw new RangeError(`The separator must be one character other than a quote, not ${shown(separator)}`);
  }
  if (skip !== undefined && !(Number.isInteger(skip) && skip >= 0)) {
    throw new RangeError('The number of lines to skip must be a whole number');
  }
  for (const type of Object.values(types)) {
    if (!/^[a-z][a-z ]*(\(\d+(, ?\d+)?\)[a-z ]*)?$/i.test(type)) throw new RangeError(`${shown(type)} is no SQL type`);
  }
  try {
    if (encoding !== undefined) new TextDecoder(encoding);
  } catch {
    throw new RangeError(`There is no encoding ${shown(encoding!)}; try a name such as windows-1251 or shift_jis`);
  }
}

function checkChoice(what: string, value: string | undefined, choices: readonly string[]): void {
  if (value === undefined || choices.includes(value)) return;
  throw new RangeError(`${what} must be ${choices.join(' or ')}, not ${shown(String(value))}`);
}
