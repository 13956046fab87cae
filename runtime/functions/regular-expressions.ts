// The operators `~`, `~*`, `!~` and `!~*`, the REGEXP_ functions, and the forms of SUBSTRING that take a pattern. The matcher
// is in regex/. As in PostgreSQL, all of them ignore case if the text is a CITEXT, unless the flags have a `c`.

import { arrayOf, encodeArray } from '../types/array-values.js';
import { SqlState, fail } from '../types/errors.js';
import type { WorkMeter } from '../types/operation.js';
import { checkLength, lengthOf, offsetOf, quote } from '../types/text.js';
import { BOOLEAN, INTEGER, TEXT, isCharacter, type SqlType, type Value } from '../types/types.js';
import { DOMAIN, oneOf, signature, type Argument, type Definition, type FunctionTable } from './definition.js';
import { patternCompiler, type Match, type Regex } from './regex/regex.js';
import { similarToRegex } from './regex/similar.js';
import { Subject } from './regex/subject.js';
import type { TableDefinition, TableFunctionTable } from './table-definition.js';

const TEXT_ARRAY = arrayOf(TEXT);
const MAX_ELEMENTS = 1 << 24;

/** The parameters that a function can have. All but `text`, `pattern` and `replacement` may be left out from the end. */
interface Parameters {
  text: string;
  pattern: string;
  replacement: string;
  flags?: string;
  /** The position at which the search starts. */
  start?: number;
  /** Which match is wanted, from 1. */
  occurrence?: number;
  /** 1 for the position after the match. */
  end?: number;
  group?: number;
}

type Name = keyof Parameters;

/** One call of a function. */
interface Search extends Parameters {
  readonly regex: Regex;
  readonly subject: Subject;
}

const TEXTS: readonly Name[] = ['text', 'pattern', 'replacement', 'flags'];

const isText = ({ type }: Argument): boolean => type.name === 'NULL' || isCharacter(type);
const isCaseless = (args: readonly Argument[]): boolean => args[0].type.name === 'CITEXT';

/** Resolves the parameters of a call. `open` turns the values of its arguments into a `Search`. */
function resolveSearch(names: readonly Name[], args: readonly Argument[], allowsGlobal: boolean) {
  const types = names.map((name) => (TEXTS.includes(name) ? TEXT : INTEGER));
  const optional = names.length - (names.includes('replacement') ? 3 : 2);
  const params = signature(types, TEXT, String, { optional })(args)?.params;
  if (!params || !isText(args[0]) || !isText(args[1])) return undefined;
  const compile = patternCompiler();
  const implied = isCaseless(args) ? 'i' : '';
  // A parameter that the call lacks is read from beyond its values and its meter.
  const [replacement, flags, start, occurrence, end, group] = (
    ['replacement', 'flags', 'start', 'occurrence', 'end', 'group'] as const
  ).map((name) => (names.slice(0, args.length).includes(name) ? names.indexOf(name) : args.length + 1));
  const open = (values: readonly unknown[], meter: WorkMeter | undefined): Search => {
    const [text, pattern] = values as string[];
    const subject = new Subject(text, meter);
    const regex = compile(pattern, implied + ((values[flags] as string | undefined) ?? ''), subject);
    if (regex.isGlobal && !allowsGlobal)
      fail(SqlState.INVALID_ARGUMENT_VALUE, "Only REGEXP_REPLACE and REGEXP_MATCHES take the flag 'g'.");
    return {
      text,
      pattern,
      regex,
      subject,
      replacement: values[replacement] as string,
      start: values[start] as number | undefined,
      occurrence: values[occurrence] as number | undefined,
      end: values[end] as number | undefined,
      group: values[group] as number | undefined,
    };
  };
  return { params, open };
}

function searchFunction(names: readonly Name[], result: SqlType, compute: (search: Search) => Value): Definition {
  return (args) => {
    const resolved = resolveSearch(names, args, names.includes('replacement'));
    if (!resolved) return undefined;
    const { params, open } = resolved;
    const implementation = (...values: unknown[]) =>
      compute(open(values, values[params.length] as WorkMeter | undefined));
    const variant = isCaseless(args) ? 'CASELESS' : undefined;
    return { params, result, implementation, variant, isMetered: true, returnsNull: true, ...DOMAIN };
  };
}

function searchTable(type: SqlType, allowsGlobal: boolean, list: (search: Search) => Iterable<Value>): TableDefinition {
  return (args) => {
    const resolved = resolveSearch(['text', 'pattern', 'flags'], args, allowsGlobal);
    if (!resolved) return undefined;
    const { params, open } = resolved;
    function* rows(meter: WorkMeter, ...values: Value[]): Iterable<Value[]> {
      if (!values.includes(null)) for (const value of list(open(values, meter))) yield [value];
    }
    return { params, columns: [{ type }], rows, expectedRows: 10 };
  };
}

function atLeast(least: number, value: number, what: string): number {
  if (value < least) fail(SqlState.INVALID_ARGUMENT_VALUE, `The ${what} must be at least ${least}, not ${value}.`);
  return value;
}

/** Finds the match of the given number, among those from the search's start on. */
function nthMatch(
  { regex, subject, text, start = 1 }: Search,
  number: number,
  wantsGroups: boolean,
): Match | undefined {
  atLeast(1, number, 'number of the match');
  atLeast(1, start, 'start of the search');
  if (start > 1 && start > lengthOf(text) + 1) return undefined;
  let match = regex.find(subject, start === 1 ? 0 : offsetOf(text, start - 1), wantsGroups && number === 1);
  for (let count = 2; match && count <= number; count++)
    match = regex.findNext(subject, match, wantsGroups && count === number);
  return match;
}

function groupText(text: string, match: Match, group: number): string | null {
  return match[2 * group] >= 0 ? text.slice(match[2 * group], match[2 * group + 1]) : null;
}

/** Finds the start and end of the wanted group in the wanted match. Without groups, the whole match is group 1 too. */
function wantedSpan(search: Search): number[] | undefined {
  const { regex, occurrence = 1, group = 0 } = search;
  const index = atLeast(0, group, 'number of the group') === 1 && regex.groupCount === 0 ? 0 : group;
  const match = nthMatch(search, occurrence, index > 0);
  return match && match[2 * index] >= 0 ? match.slice(2 * index, 2 * index + 2) : undefined;
}

function positionOfMatch(search: Search): number {
  const { text, end = 0 } = search;
  if (end !== 0 && end !== 1) fail(SqlState.INVALID_ARGUMENT_VALUE, `The end option must be 0 or 1, not ${end}.`);
  const span = wantedSpan(search);
  return span ? lengthOf(text.slice(0, span[end])) + 1 : 0;
}

function textOfMatch(search: Search): string | null {
  const span = wantedSpan(search);
  return span ? search.text.slice(span[0], span[1]) : null;
}

function countMatches(search: Search): number {
  let count = 0;
  for (let match = nthMatch(search, 1, false); match; match = search.regex.findNext(search.subject, match, false))
    count++;
  return count;
}

/** Writes out a replacement, in which `\1` to `\9` are groups, `\&` is the whole match, and `\\` is a backslash. */
function expand(replacement: string, { text, subject }: Search, match: Match): string {
  let result = '';
  let copied = 0;
  for (let at = replacement.indexOf('\\'); at >= 0; at = replacement.indexOf('\\', at + 2)) {
    const group = '&123456789\\'.indexOf(replacement[at + 1] ?? ' ');
    subject.spend(8);
    if (group < 0) continue;
    const inserted = group > 9 ? '\\' : (groupText(text, match, group) ?? '');
    checkLength(result.length + at - copied + inserted.length);
    result += replacement.slice(copied, at) + inserted;
    copied = at + 2;
  }
  return result + replacement.slice(copied);
}

/** After this many replacements, the result is flattened, since each piece of a string takes tens of bytes until then. */
const PIECES_PER_JOIN = 4096;

function replaceMatches(search: Search): string {
  const { regex, subject, text, replacement, occurrence = regex.isGlobal ? 0 : 1 } = search;
  const replacesAll = atLeast(0, occurrence, 'number of the match') === 0;
  const hasEscapes = replacement.includes('\\');
  const wantsGroups = hasEscapes && /\\[1-9]/.test(replacement);
  let result = '';
  let pieces: string[] = [];
  let length = text.length;
  let copied = 0;
  let match = nthMatch(search, Math.max(occurrence, 1), wantsGroups);
  if (!match) return text;
  for (let count = 1; match; count++) {
    const inserted = hasEscapes ? expand(replacement, search, match) : replacement;
    length += inserted.length - (match[1] - match[0]);
    checkLength(length);
    const piece = text.slice(copied, match[0]) + inserted;
    if (count < PIECES_PER_JOIN) result += piece;
    else if (pieces.push(piece) === PIECES_PER_JOIN) [result, pieces] = [result + pieces.join(''), []];
    copied = match[1];
    match = replacesAll ? regex.findNext(subject, match, wantsGroups) : undefined;
  }
  return (pieces.length > 0 ? result + pieces.join('') : result) + text.slice(copied);
}

/** An array of what the groups captured, or of the whole match if there are none. */
function groupArray({ regex, text }: Search, match: Match): string {
  const groups: (string | null)[] = [];
  for (let group = Math.min(regex.groupCount, 1); group <= regex.groupCount; group++)
    groups.push(groupText(text, match, group));
  checkLength(groups.reduce((sum, group) => sum + (group?.length ?? 0), 0));
  return encodeArray(groups, TEXT);
}

function firstGroups(search: Search): string | null {
  const match = nthMatch(search, 1, true);
  return match ? groupArray(search, match) : null;
}

function* allGroups(search: Search): Iterable<string> {
  const { regex, subject } = search;
  let match = nthMatch(search, 1, true);
  while (match) {
    yield groupArray(search, match);
    match = regex.isGlobal ? regex.findNext(subject, match, true) : undefined;
  }
}

/** The texts between the matches. An empty match doesn't split at either end of the text, or right after another match. */
function* fields({ regex, subject, text }: Search): Iterable<string> {
  let from = 0;
  for (let match = regex.find(subject, 0, false); match; match = regex.findNext(subject, match, false)) {
    if (match[0] === text.length || match[1] === from) continue;
    yield text.slice(from, match[0]);
    from = match[1];
  }
  yield text.slice(from);
}

function fieldArray(search: Search): string {
  const texts: string[] = [];
  for (const field of fields(search)) {
    if (texts.push(field) > MAX_ELEMENTS)
      fail(SqlState.SIZE_LIMIT_EXCEEDED, `${quote(search.text)} splits into more than ${MAX_ELEMENTS} parts.`);
  }
  return encodeArray(texts, TEXT);
}

const firstGroupText = (search: Search): string | null => textOfMatch({ ...search, group: 1 });

/** `SUBSTRING(text FROM pattern)`. An untyped second argument is a position. */
const patternSubstring: Definition = (args) => {
  if (args.length < 2 || !args.slice(1).some(({ type }) => isCharacter(type)) || !args.every(isText)) return undefined;
  const overload = searchFunction(['text', 'pattern'], TEXT, firstGroupText)(args.slice(0, 2));
  if (!overload || args.length === 2) return overload;
  // `SUBSTRING(text SIMILAR pattern ESCAPE escape)`
  const implementation = (text: string, pattern: string, escape: string, meter?: WorkMeter) =>
    overload.implementation(text, similarToRegex(pattern, escape), meter);
  return args.length === 3 ? { ...overload, params: [TEXT, TEXT, TEXT], implementation } : undefined;
};

export const regexFunctions: FunctionTable = {
  REGEXP_LIKE: searchFunction(['text', 'pattern', 'flags'], BOOLEAN, ({ regex, subject }) => regex.test(subject)),
  REGEXP_COUNT: searchFunction(['text', 'pattern', 'start', 'flags'], INTEGER, countMatches),
  REGEXP_INSTR: searchFunction(
    ['text', 'pattern', 'start', 'occurrence', 'end', 'flags', 'group'],
    INTEGER,
    positionOfMatch,
  ),
  REGEXP_SUBSTR: searchFunction(['text', 'pattern', 'start', 'occurrence', 'flags', 'group'], TEXT, textOfMatch),
  REGEXP_REPLACE: oneOf(
    searchFunction(['text', 'pattern', 'replacement', 'flags'], TEXT, replaceMatches),
    searchFunction(['text', 'pattern', 'replacement', 'start', 'occurrence', 'flags'], TEXT, replaceMatches),
  ),
  REGEXP_MATCH: searchFunction(['text', 'pattern', 'flags'], TEXT_ARRAY, firstGroups),
  REGEXP_SPLIT_TO_ARRAY: searchFunction(['text', 'pattern', 'flags'], TEXT_ARRAY, fieldArray),
  SUBSTRING: patternSubstring,
  SIMILAR_TO_ESCAPE: signature([TEXT, TEXT], TEXT, similarToRegex, { optional: 1, ...DOMAIN }),
};

export const regexTableFunctions: TableFunctionTable = {
  REGEXP_MATCHES: searchTable(TEXT_ARRAY, true, allGroups),
  REGEXP_SPLIT_TO_TABLE: searchTable(TEXT, false, fields),
};

function matchOperator(ignoresCase: boolean, isNegated: boolean): Definition {
  return (args) => {
    if (args.length !== 2 || !args.every(isText)) return undefined;
    const compile = patternCompiler();
    const flags = ignoresCase || isCaseless(args) ? 'i' : '';
    const implementation = (text: string, pattern: string, meter?: WorkMeter): boolean => {
      const subject = new Subject(text, meter);
      return compile(pattern, flags, subject).test(subject) !== isNegated;
    };
    const variant = isCaseless(args) ? 'Caseless' : undefined;
    return { params: [TEXT, TEXT], result: BOOLEAN, implementation, variant, isMetered: true, ...DOMAIN };
  };
}

export const regexOperators: FunctionTable = {
  '~': matchOperator(false, false),
  '~*': matchOperator(true, false),
  '!~': matchOperator(false, true),
  '!~*': matchOperator(true, true),
};
