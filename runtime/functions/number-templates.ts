// TO_CHAR of a number, and TO_NUMBER, which write and read a number by a template such as 'FM9,990.00'. They follow
// PostgreSQL in its C locale: the group separator is a comma, the point is a full stop, and the currency symbol is a blank.

import { SqlState, fail } from '../types/errors.js';
import { roundDigits } from '../types/exact.js';
import { formatDecimal } from '../types/number-text.js';
import { textToExact } from '../types/text-parsers.js';
import { quote } from '../types/text.js';
import { MAX_DECIMAL_DIGITS, TEXT, declaredType, isApproximate, isNumeric, sqlType } from '../types/types.js';
import type { Exact, SqlType } from '../types/types.js';
import { DOMAIN, signature, type Definition, type FunctionTable } from './definition.js';
import { rememberingLast } from './memo.js';

const MAX_TEMPLATE_LENGTH = 1000;
/** A keyword, a quoted text, or any other character. */
const TOKEN = /(EEEE|FM|MI|PL|PR|RN|SG|TH|[09.,DGLSV])|"((?:\\.|[^"])*)"?|\\(")|(.)/gisu;
const SYNONYMS: Partial<Record<string, string>> = { D: '.', G: ',' };
const SIGNS = ['S', 'MI', 'PL', 'SG', 'PR'];

interface Template {
  /** An item without a keyword stands for its text. */
  readonly items: readonly { readonly keyword?: string; readonly text: string }[];
  readonly has: ReadonlySet<string | undefined>;
  /** The places for digits before and after the point. */
  readonly whole: number;
  readonly fraction: number;
  /** Among the places, the first `0` before the point or else Infinity, and the last `0` or else -1. */
  readonly firstZero: number;
  readonly lastZero: number;
  /** Whether an `S` comes before a place of the whole part. */
  readonly hasLeadingSign: boolean;
}

const templateOf = rememberingLast(parseTemplate);

function parseTemplate(text: string): Template {
  const invalid = (fault: string, state: SqlState = SqlState.INVALID_ARGUMENT_VALUE): never =>
    fail(state, `The number template ${quote(text)} ${fault}.`);
  if (text.length > MAX_TEMPLATE_LENGTH) invalid(`has more than ${MAX_TEMPLATE_LENGTH} characters`);
  const items = Array.from(text.matchAll(TOKEN), ([, word, quoted, escaped, other]) => {
    const keyword = word && (SYNONYMS[word.toUpperCase()] ?? word.toUpperCase());
    return { keyword, text: word ?? quoted?.replace(/\\(.)/gs, '$1') ?? escaped ?? other };
  });
  const keywords = items.map(({ keyword }) => keyword);
  const has = new Set(keywords);
  for (const keyword of ['EEEE', 'RN', 'V']) {
    if (has.has(keyword)) invalid(`has ${keyword}, which is not supported`, SqlState.FEATURE_NOT_SUPPORTED);
  }
  const only = (...wanted: string[]): string => keywords.filter((keyword) => wanted.includes(keyword)).join('');
  if (only('.').length > 1) invalid('has more than one decimal point');
  const signCount = keywords.filter((keyword) => SIGNS.includes(keyword)).length;
  if (signCount > 1 && (has.has('S') || has.has('PR'))) invalid('has another sign beside S or PR');
  if (/PR[09]/.test(only('0', '9', 'PR'))) invalid('has a digit after PR');
  const [whole, fraction = ''] = only('0', '9', '.').split('.');
  return {
    items,
    has,
    whole: whole.length,
    fraction: fraction.length,
    firstZero: whole.includes('0') ? whole.indexOf('0') : Infinity,
    lastZero: (whole + fraction).lastIndexOf('0'),
    hasLeadingSign: /^[09]*S[09]/.test(only('0', '9', '.', 'S')),
  };
}

/** The character for each place of the template, the point included. It is empty for a place that holds no digit. */
function placesOf(digits: string, { has, whole, fraction, firstZero, lastZero }: Template): string[] {
  let [before, after = ''] = digits.split('.');
  if (before === '0' && fraction > 0 && whole > 0 && firstZero === Infinity) before = '';
  if (before.length > whole) [before, after] = ['#'.repeat(whole), '#'.repeat(fraction)];
  if (has.has('FM')) after = after.replace(/0*$/, '').padEnd(Math.min(lastZero + 1 - whole, after.length), '0');
  if (has.has('FM') && before === '' && after === '') before = '0';
  const blanks = whole - before.length;
  const places = Array.from({ length: whole }, (_, at) =>
    at < blanks && at >= firstZero ? '0' : before.charAt(at - blanks),
  );
  return fraction > 0 ? [...places, '.', ...after] : places;
}

function ordinalSuffix(digits: string): string {
  return (digits.at(-2) === '1' ? undefined : ['th', 'st', 'nd', 'rd'][Number(digits.at(-1))]) ?? 'th';
}

/** Writes a number, which is given in plain digits and is already rounded to the template's fraction. */
function write(number: string, template: Template): string {
  const { has, items, whole, hasLeadingSign } = template;
  const digits = number.replace('-', '');
  const isNegative = digits !== number && /[1-9]/.test(digits);
  const blank = has.has('FM') ? '' : ' ';
  const sign = isNegative ? '-' : '+';
  // The signs that cling to the first and the last digit.
  let [opening, closing] = [isNegative ? '-' : blank, ''];
  if (has.has('S')) [opening, closing] = hasLeadingSign ? [sign, ''] : ['', sign];
  else if (has.has('PR')) [opening, closing] = isNegative ? ['<', '>'] : [blank, blank];
  else if (has.has('MI') || has.has('SG')) opening = '';
  const places = placesOf(digits, template);
  const first = places.findIndex((character) => character !== '');
  let place = 0;
  let result = '';
  for (const { keyword, text } of items) {
    if (keyword === '0' || keyword === '9' || keyword === '.') {
      if (place === first) result += opening;
      if (place < places.length) result += places[place] || blank;
      if (++place === places.length) result += closing;
    } else if (keyword === ',') result += /[\d#]/.test(places[place - 1] ?? '') ? ',' : blank;
    else if (keyword === 'MI') result += isNegative ? '-' : blank;
    else if (keyword === 'PL') result += isNegative ? blank : '+';
    else if (keyword === 'SG') result += sign;
    else if (keyword === 'L') result += ' ';
    else if (keyword === 'TH' && !isNegative && !has.has('.') && digits.length <= whole)
      result += text === 'TH' ? ordinalSuffix(digits).toUpperCase() : ordinalSuffix(digits);
    else if (!keyword) result += text;
  }
  return result;
}

/** A float has no more digits than its type can be trusted for. */
function floatDigits(value: number, fraction: number, type: SqlType): string {
  if (Math.abs(value) >= 1e21) return String(BigInt(value));
  const trusted = (type.name === 'REAL' ? 6 : 15) - Math.abs(value).toFixed(0).length;
  return value.toFixed(Math.max(Math.min(fraction, trusted), 0));
}

function exactDigits(value: Exact, fraction: number, { scale }: SqlType): string {
  if (fraction <= scale) return formatDecimal(roundDigits(value, scale - fraction), fraction);
  return formatDecimal(value, scale) + (scale === 0 ? '.' : '') + '0'.repeat(fraction - scale);
}

const toChar: Definition = (args) => {
  if (args.length !== 2 || !isNumeric(args[0].type)) return undefined;
  const type = declaredType(args[0].type);
  const digitsOf = isApproximate(type) ? floatDigits : exactDigits;
  const implementation = (value: number, text: string): string => {
    const template = templateOf(text);
    return write(digitsOf(value, template.fraction, type), template);
  };
  return signature([type, TEXT], TEXT, implementation, DOMAIN)(args);
};

/** Reads a number in plain digits. Each place of the template takes a character of the text, and skips it if it is no digit. */
function read(text: string, { items, has, fraction }: Template): string {
  let [at, sign, digits, decimals] = [0, '', '', -1];
  const accept = (characters: string): boolean => {
    const isNext = at < text.length && characters.includes(text[at]);
    if (isNext) at++;
    return isNext;
  };
  const acceptSign = (): boolean => {
    const isNext = accept(has.has('PR') ? '+-<' : '+-');
    if (isNext) sign = text[at - 1] === '+' ? '+' : '-';
    return isNext;
  };
  for (const { keyword, text: literal } of items) {
    if (at >= text.length) break;
    if (keyword === '0' || keyword === '9' || keyword === '.') {
      accept(' ');
      if (!sign && keyword !== '.' && !/\d/.test(digits)) acceptSign();
      if (accept('0123456789')) {
        if (decimals < fraction) digits += text[at - 1];
        if (decimals >= 0) decimals++;
      } else if (has.has('.') && decimals < 0 && accept('.')) [digits, decimals] = [`${digits}.`, 0];
      else if (sign || !SIGNS.some((each) => has.has(each)) || !acceptSign()) at++;
      if (!sign && has.has('S') && /\d/.test(digits)) acceptSign();
    } else if (keyword === ',') accept(',');
    else if (!keyword) at += literal.length;
    else if (keyword !== 'FM' && keyword !== 'S' && keyword !== 'PR' && !(SIGNS.includes(keyword) && acceptSign())) {
      for (let left = keyword === 'TH' ? 2 : 1; left > 0 && /[^\d.,+-]/.test(text.charAt(at)); left--) at++;
    }
  }
  return sign + digits;
}

/** The scale of TO_NUMBER's result, if its template is not a literal. */
const DEFAULT_SCALE = 10;

const toNumber: Definition = (args) => {
  const literal = args[1]?.constant;
  const scale =
    typeof literal === 'string' ? Math.min(templateOf(literal).fraction, MAX_DECIMAL_DIGITS) : DEFAULT_SCALE;
  const result = sqlType('DECIMAL', MAX_DECIMAL_DIGITS, scale);
  const parse = textToExact(result, 'round').implementation;
  const implementation = (text: string, template: string) => {
    const digits = read(text, templateOf(template));
    if (/\d/.test(digits)) return parse(digits);
    return fail(SqlState.INVALID_TEXT_FOR_CAST, `${quote(text)} has no digit where ${quote(template)} asks for one.`);
  };
  return signature([TEXT, TEXT], result, implementation, DOMAIN)(args);
};

export const numberTemplateFunctions: FunctionTable = { TO_CHAR: toChar, TO_NUMBER: toNumber };
