// SQLite's built-in functions, as Bowler's SQL. A function that is not here has no translation, even if Bowler has one of
// the same name: it might mean something else.
import { Untranslatable } from '../error.js';
import { isDatetime, type Kind } from '../types.js';
import { DATE_FUNCTIONS } from './dates.js';
import { cast } from './operators.js';
import { asCondition, asNumber, asText, commonKind, typed, unify, type Expression } from './values.js';

/** What belongs to the call of an aggregate or a window function, besides its arguments. */
export interface CallParts {
  /** `DISTINCT `, or nothing. */
  readonly quantifier: string;
  /** An ORDER BY within the parentheses. */
  readonly order: string;
  /** The FILTER and OVER clauses. */
  readonly suffix: string;
}

/** Returns undefined for arguments that it can't translate. */
type Translation = (args: Expression[], parts: CallParts) => Expression | undefined;

function call(name: string, args: readonly Expression[], parts?: CallParts): string {
  const list = args.map(({ sql }) => sql).join(', ');
  return `${name}(${parts?.quantifier ?? ''}${list}${parts?.order ?? ''})${parts?.suffix ?? ''}`;
}

/** A function that only needs its arguments converted. Without a kind, the result has that of the first argument. */
function direct(name: string, prepare: (arg: Expression) => Expression, kind?: Kind): Translation {
  return (args, parts) => {
    const prepared = args.map(prepare);
    return typed(kind ?? prepared[0]?.kind, call(name, prepared, parts));
  };
}

/** A function whose result is one of its arguments. */
function choice(name: string): Translation {
  return (args) => {
    const values = unify(args, 'result');
    return typed(commonKind(values), call(name, values));
  };
}

/** With several arguments MIN and MAX are not aggregates. They differ from LEAST and GREATEST in that a NULL wins. */
function extreme(aggregate: string, scalar: string): Translation {
  return (args, parts) => {
    if (args.length === 1) return direct(aggregate, unchanged)(args, parts);
    const { kind, sql } = choice(scalar)(args, parts)!;
    return typed(kind, `CASE WHEN ${args.map((arg) => `${arg.sql} IS NOT NULL`).join(' AND ')} THEN ${sql} END`);
  };
}

const unchanged = (arg: Expression) => arg;

const substring: Translation = ([value, start, length]) => {
  const { sql } = asText(value);
  const from = Number(start.literal);
  if (from < 0 && !length) return typed('text', `RIGHT(${sql}, ${-from})`);
  if (from < 0 || Number(length?.literal) < 0) return undefined;
  return typed('text', `SUBSTRING(${sql} FROM ${start.sql}${length ? ` FOR ${length.sql}` : ''})`);
};

/** SQLite's round() makes a float of an integer, and takes a negative number of places for 0. */
const round: Translation = (args) => {
  const [value, places] = args.map(asNumber);
  const operand = value.kind === 'integer' ? cast(value, 'REAL') : value;
  if (!places || Number(places.literal) < 0) return typed(operand.kind, `ROUND(${operand.sql})`);
  const count = places.literal ?? `CASE WHEN ${places.sql} < 0 THEN 0 ELSE ${places.sql} END`;
  return typed(operand.kind, `ROUND(${operand.sql}, ${count})`);
};

/** In SQLite these leave an integer as it is, so that it still divides as one. */
function toWholeNumber(name: string): Translation {
  return ([arg]) => {
    const value = asNumber(arg);
    return value.kind === 'integer' ? value : typed('real', call(name, [value]));
  };
}

const concatenation: Translation = ([value, separator = typed('text', "','")], parts) =>
  typed('text', call('STRING_AGG', [asText(value), separator], parts));

const conditional: Translation = ([condition, ...branches]) => {
  if (branches.length !== 2) return undefined;
  const [yes, no] = unify(branches, 'result');
  return typed(commonKind([yes, no]), `CASE WHEN ${asCondition(condition)} THEN ${yes.sql} ELSE ${no.sql} END`);
};

function each(names: string, translate: (name: string) => Translation): Record<string, Translation> {
  return Object.fromEntries(names.split(' ').map((name) => [name, translate(name)]));
}

const FUNCTIONS: Readonly<Record<string, Translation>> = {
  ...DATE_FUNCTIONS,
  ...each('LOWER UPPER LTRIM RTRIM REPLACE CONCAT CONCAT_WS', (name) => direct(name, asText, 'text')),
  ...each('SQRT POW POWER EXP LN LOG2 LOG10 PI DEGREES RADIANS AVG', (name) => direct(name, asNumber, 'real')),
  ...each('SIN COS TAN ASIN ACOS ATAN ATAN2', (name) => direct(name, asNumber, 'real')),
  ...each('ABS SUM', (name) => direct(name, asNumber)),
  ...each('TRUNC FLOOR CEIL CEILING', toWholeNumber),
  ...each('COUNT ROW_NUMBER RANK DENSE_RANK NTILE', (name) => direct(name, unchanged, 'integer')),
  ...each('PERCENT_RANK CUME_DIST', (name) => direct(name, unchanged, 'real')),
  ...each('LAG LEAD FIRST_VALUE LAST_VALUE NTH_VALUE', (name) => direct(name, unchanged)),
  ...each('LIKELY UNLIKELY LIKELIHOOD', () => (args) => args[0]),
  ...each('COALESCE IFNULL', () => choice('COALESCE')),
  ...each('SUBSTR SUBSTRING', () => substring),
  ...each('GROUP_CONCAT STRING_AGG', () => concatenation),
  ...each('IIF IF', () => conditional),
  ROUND: round,
  NULLIF: choice('NULLIF'),
  MIN: extreme('MIN', 'LEAST'),
  MAX: extreme('MAX', 'GREATEST'),
  SIGN: direct('SIGN', asNumber, 'integer'),
  TRIM: direct('BTRIM', asText, 'text'),
  INSTR: direct('INSTR', asText, 'integer'),
  LENGTH: direct('LENGTH', (arg) => (arg.kind === 'blob' ? arg : asText(arg)), 'integer'),
  UNICODE: ([text]) => typed('integer', `ASCII(NULLIF(${asText(text).sql}, ''))`),
  CHAR: (codes) => typed('text', `(${codes.map(({ sql }) => `CHR(${sql})`).join(' || ')})`),
  LOG: (args) => typed('real', call(args.length === 1 ? 'LOG10' : 'LOG', args.map(asNumber))),
  TOTAL: (args, parts) => typed('real', `COALESCE(CAST(${call('SUM', args.map(asNumber), parts)} AS DOUBLE), 0)`),
  TYPEOF([{ kind, sql }]) {
    if (!kind || kind === 'decimal') return undefined;
    const storageClass = isDatetime(kind) ? 'text' : kind.replace('boolean', 'integer');
    return typed('text', `CASE WHEN ${sql} IS NULL THEN 'null' ELSE '${storageClass}' END`);
  },
};

/** The functions that take no argument, or `*`. SQLite checks the number of arguments only when a default is used. */
const NULLARY = /^(PI|COUNT|ROW_NUMBER|\w*RANK|CUME_DIST|DATE|TIME|DATETIME|UNIXEPOCH|JULIANDAY)$/;

/** `name` is in upper case. */
export function translateCall(name: string, args: Expression[], parts: CallParts): Expression {
  if (!Object.hasOwn(FUNCTIONS, name)) throw new Untranslatable(`Bowler has no function ${name.toLowerCase()}()`);
  const result = args.length > 0 || NULLARY.test(name) ? FUNCTIONS[name](args, parts) : undefined;
  if (!result) throw new Untranslatable(`Bowler has no equivalent of ${name.toLowerCase()}() with these arguments`);
  return result;
}

/** Translates `hex(randomblob(n))`, the usual default of a random key. The first eight digits of a UUID are all random. */
export function randomHex({ literal }: Expression): Expression {
  const bytes = Number(literal);
  if (!(bytes >= 1 && bytes <= 256)) throw new Untranslatable('Bowler has no function randomblob()');
  const pieces = Array<string>(Math.ceil(bytes / 4)).fill('LEFT(GEN_RANDOM_UUID(), 8)');
  return typed('text', `UPPER(LEFT(${pieces.join(' || ')}, ${2 * Math.floor(bytes)}))`);
}
