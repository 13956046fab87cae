// The table of how each built-in function is written in PostgreSQL. A rule is a function from a call to SQL, and most
// are built from a few combinators: `LCASE: padded(calls('lower', text))` calls `lower` with its arguments as text, and
// keeps a CHAR result padded. calls.ts looks the rules up.
import {
  cast,
  implicitCast,
  comparable,
  explicitCast,
  DOUBLE,
  collated,
  isText,
  noteTypes,
  NOW,
  quotient,
  asText,
  TIMESTAMP,
} from './conversions.js';
import { refuse, type Scope, type Value } from './scope.js';
import { isInstant, isInterval, isNumeric, type Type } from './types.js';

/** A call that is being translated. */
export interface Call {
  /** The function's name in Bowler, in upper case. */
  readonly name: string;
  readonly args: readonly Value[];
  /** The type of the result in Bowler. */
  readonly type: Type;
  readonly scope: Scope;
  /** Calls a PostgreSQL function, with this call's DISTINCT, ORDER BY, FILTER and OVER. */
  readonly apply: (name: string, ...args: string[]) => string;
}

type Rule = (call: Call) => string;
/** Translates one argument to the type that PostgreSQL's function takes, or refuses it. */
type Param = (value: Value, scope: Scope) => string;

const refuseType = (value: Value, wanted: string): never => refuse(`a ${value.type().sql} taken as ${wanted}`);

const text: Param = (value, scope) => (value.text === undefined ? asText(value, scope) : cast(value.sql, 'text'));
const sortable: Param = (value) => collated(value.sql, value.type());
const number: Param = (value) => (isNumeric(value.type()) ? value.sql : refuseType(value, 'a number'));
const double: Param = (value, scope) => explicitCast(value, DOUBLE, scope);
const datetime: Param = (value, scope) => {
  const type = value.type();
  if (isInstant(type)) noteTypes([type], scope);
  return type.family === 'datetime' || isInstant(type) || isInterval(type)
    ? value.sql
    : refuseType(value, 'a date or time');
};
const addable: Param = (value, scope) => (isInterval(value.type()) ? value.sql : number(value, scope));
const any: Param = (value) => value.sql;
const integer: Param = (value) => {
  const { family, sql } = value.type();
  if (family !== 'integer') refuseType(value, 'an integer');
  return sql === 'BIGINT' ? cast(value.sql, 'integer') : value.sql;
};

/**
 * Calls the PostgreSQL function `target`, or the one of the same name if that is `''`. The last of `params` also
 * applies to all further arguments.
 */
const calls =
  (target: string, ...params: Param[]): Rule =>
  ({ name, args, scope, apply }) =>
    apply(target || name.toLowerCase(), ...args.map((arg, at) => (params[at] ?? params.at(-1))(arg, scope)));

/** Casts the result to Bowler's type, for a function whose result has another type in PostgreSQL. */
const castResult =
  (rule: Rule): Rule =>
  (call) =>
    cast(rule(call), call.type);

/** Marks a function that is not IMMUTABLE in PostgreSQL, and so is not allowed in a generated column. */
const notImmutable =
  (rule: Rule): Rule =>
  (call) => {
    call.scope.translation.isImmutable = false;
    return rule(call);
  };

/** Casts the result of a string function if it is a CHAR in Bowler. */
const padded =
  (rule: Rule): Rule =>
  (call) =>
    call.type.isPadded ? cast(rule(call), call.type) : rule(call);

/** Converts all arguments to the result's type, as for COALESCE. `isOrdered` adds the collation that GREATEST needs. */
const unified = (isOrdered: boolean): Rule => {
  return ({ name, args, type, scope, apply }) => {
    const values = args
      .map((arg) => implicitCast(arg, type, scope))
      .map((sql) => (isOrdered ? collated(sql, type) : sql));
    const sql = apply(name.toLowerCase(), ...values);
    return type.family === 'decimal' ? cast(sql, type) : sql;
  };
};

const FIELD = /^[a-z]+$/i;

const field = (name: string | undefined, value: Value, scope: Scope): string =>
  name && FIELD.test(name) ? `extract(${name} FROM ${datetime(value, scope)})` : refuse(`the field ${name}`);

const length: Rule = ({ name, args: [value], scope }) => {
  const { family } = value.type();
  if (family === 'binary') return `length(${value.sql})`;
  if (!isText(value.type())) refuse(`the length of a ${value.type().sql}`);
  return `${name === 'OCTET_LENGTH' ? 'octet_length' : 'length'}(${text(value, scope)})`;
};

const rounding: Rule = ({ name, args: [value, places], scope }) => {
  // PostgreSQL rounds a float half to even, and only to a whole number, so the value is made a numeric first.
  const exact = value.type().family === 'float' ? cast(value.sql, 'text') : number(value, scope);
  return `${name === 'ROUND' ? 'round' : 'trunc'}(${cast(exact, 'numeric')}, ${places ? integer(places, scope) : 0})`;
};

const minOrMax: Rule = (call) => {
  const { family } = call.type;
  if (family === 'binary') refuse(`${call.name} of a binary type`);
  // PostgreSQL has neither for a UUID, whose text sorts in the same way.
  if (call.type.postgres === 'uuid')
    return castResult(calls('', (value) => `(${cast(value.sql, 'text')} COLLATE "C")`))(call);
  if (call.type.postgres === 'jsonb') refuse(`${call.name} of JSONB`);
  if (family !== 'boolean') return calls('', sortable)(call);
  return calls(call.name === 'MIN' ? 'bool_and' : 'bool_or', sortable)(call);
};

const average: Rule = ({ args: [value], type, scope, apply }) => {
  const sql = addable(value, scope);
  return type.family === 'decimal'
    ? quotient(apply('sum', sql), apply('count', sql), scope)
    : cast(apply('avg', sql), type);
};

const lagOrLead: Rule = ({ name, args: [value, distance, otherwise], type, scope, apply }) => {
  const rest = [distance && integer(distance, scope), otherwise && explicitCast(otherwise, type, scope)];
  return apply(name.toLowerCase(), otherwise ? explicitCast(value, type, scope) : value.sql, ...rest.filter(Boolean));
};

/** Refuses a call with any other number of arguments. */
const withArity =
  (count: number, rule: Rule): Rule =>
  (call) =>
    call.args.length === count ? rule(call) : refuse(`${call.name} with ${call.args.length} arguments`);

/** Calls a function that Bowler has from PostgreSQL. A string literal takes its type from the function there too. */
const unchanged = notImmutable(calls('', (value, scope) => (value.type().isPadded ? asText(value, scope) : value.sql)));

/** Calls a function for which PostgreSQL can't tell the type of a bare literal. */
const typedLiterals = notImmutable(
  calls('', (value) => (value.text !== undefined || value.sql === 'NULL' ? cast(value.sql, 'text') : value.sql)),
);

/** Marks a function that takes NOW() for its instant. */
const withInstants =
  (rule: Rule): Rule =>
  (call) => {
    // A whole row has no type, so only an argument that reads the clock is asked for one.
    const asInstant = (value: Value): Value =>
      value.sql.includes(NOW) && value.type().sql === 'TIMESTAMP'
        ? { ...value, sql: value.sql.replaceAll(NOW, 'now()') }
        : value;
    return rule({ ...call, args: call.args.map(asInstant) });
  };

const dateTrunc: Rule = (call) => {
  const [unit, value] = call.args;
  if (call.type.family === 'extended') return unchanged(call);
  if (call.type.sql === 'TIME') refuse('DATE_TRUNC of a TIME');
  return `date_trunc(${unit.sql}, ${explicitCast(value, TIMESTAMP, call.scope)})`;
};

/** The rules, keyed by space-separated names in Bowler. A function that isn't here has no safe translation. */
const RULES: Readonly<Record<string, Rule>> = {
  'ABS ABSVAL': calls('abs', number),
  SIGN: castResult(calls('', number)),
  MOD: (call) => (call.type.family === 'float' ? refuse('MOD of floats') : calls('', number)(call)),
  'ROUND TRUNC TRUNCATE': castResult(rounding),
  'FLOOR CEIL CEILING SQRT CBRT POWER POW EXP LN LOG10 PI DEGREES RADIANS': calls('', double),
  'SIN COS TAN COT ASIN ACOS ATAN ATAN2 SINH COSH TANH': calls('', double),
  LOG: withArity(1, calls('ln', double)),
  'RANDOM RAND': notImmutable(withArity(0, calls('random'))),
  GEN_RANDOM_UUID: notImmutable(castResult(calls(''))),
  UUID_GENERATE_V4: notImmutable(calls('gen_random_uuid')),
  'ENUM_FIRST ENUM_LAST ENUM_RANGE': unchanged,
  ARRAY_AGG: typedLiterals,
  'TO_JSON TO_JSONB JSON_AGG JSONB_AGG': withInstants(typedLiterals),
  'JSON_OBJECT_AGG JSONB_OBJECT_AGG': withInstants(unchanged),
  'JSON_BUILD_ARRAY JSONB_BUILD_ARRAY JSON_BUILD_OBJECT JSONB_BUILD_OBJECT': withInstants(unchanged),

  'LENGTH CHAR_LENGTH CHARACTER_LENGTH OCTET_LENGTH': length,
  'UPPER UCASE': padded(calls('upper', text)),
  'LOWER LCASE': padded(calls('lower', text)),
  'INITCAP LTRIM RTRIM BTRIM REPLACE TRANSLATE REVERSE': padded(calls('', text)),
  'ASCII STARTS_WITH': calls('', text),
  'SUBSTR SUBSTRING': (call) =>
    (isText(call.args[1].type()) ? calls('', text) : padded(calls('substr', text, integer)))(call),
  'LEFT RIGHT REPEAT': padded(calls('', text, integer)),
  'LPAD RPAD': calls('', text, integer, text),
  SPLIT_PART: calls('', text, text, integer),
  'STRPOS INSTR': calls('strpos', text),
  'POSITION LOCATE': withArity(2, (call) => calls('strpos', text)({ ...call, args: call.args.toReversed() })),
  ENDS_WITH: ({ args, scope }) => `starts_with(${args.map((arg) => `reverse(${text(arg, scope)})`).join(', ')})`,
  TRIM: ({ args: [value, side, character], scope }) =>
    `trim(${side?.text ?? 'BOTH'} ${character ? text(character, scope) : "' '"} FROM ${text(value, scope)})`,
  'CONCAT CONCAT_WS': notImmutable(calls('', text)),
  CHR: calls('', integer),
  'SIMILAR_TO_ESCAPE QUOTE_IDENT DECODE': calls('', text),
  'MD5 SHA224 SHA256 SHA384 SHA512 ENCODE NUM_NULLS NUM_NONNULLS': calls('', (value, scope) =>
    value.type().isPadded ? asText(value, scope) : value.sql,
  ),
  'FORMAT QUOTE_LITERAL QUOTE_NULLABLE CONVERT_TO CONVERT_FROM': unchanged,
  'GCD LCM DIV': castResult(calls('', number)),

  'CURRENT_TIMESTAMP NOW': notImmutable(() => NOW),
  CURRENT_DATE: notImmutable(castResult(() => NOW)),
  CURRENT_TIME: notImmutable(castResult(() => `date_trunc('second', ${NOW})`)),
  CURRENT_USER: notImmutable(() => cast('current_user', 'text')),
  'YEAR QUARTER MONTH WEEK DAY HOUR MINUTE SECOND': castResult(({ name, args, scope }) => field(name, args[0], scope)),
  'EXTRACT DATE_PART': castResult(({ args, scope }) => field(args[0].text, args[1], scope)),
  DATE_TRUNC: dateTrunc,
  'AGE JUSTIFY_HOURS JUSTIFY_DAYS JUSTIFY_INTERVAL MAKE_INTERVAL MAKE_TIMESTAMPTZ TO_CHAR TO_DATE': unchanged,
  DATE_BIN: castResult(unchanged),
  TIMEZONE: (call) => unchanged(call).replaceAll(NOW, 'now()'),
  MAKE_DATE: calls('', integer),
  'SMALLINT INTEGER INT BIGINT DOUBLE TIME DATE TIMESTAMP CHAR VARCHAR': ({ name, args, type, scope }) =>
    args.length > 1 && type.family !== 'text' ? refuse(`${name} of two values`) : explicitCast(args[0], type, scope),

  COALESCE: unified(false),
  'GREATEST LEAST': unified(true),
  NULLIF: ({ args: [a, b], scope }) => {
    const other = comparable(b, a.type(), scope);
    if (!a.type().ignoresBlanks && !b.type().ignoresBlanks) return `nullif(${a.sql}, ${other})`;
    return `(CASE WHEN ${comparable(a, b.type(), scope)} = ${other} THEN NULL ELSE ${a.sql} END)`;
  },

  'COUNT BOOL_AND BOOL_OR EVERY GROUPING ROW_NUMBER RANK DENSE_RANK PERCENT_RANK CUME_DIST': calls('', any),
  SUM: (call) => (call.args[0].type().sql === 'BIGINT' ? castResult(calls('', number)) : calls('', addable))(call),
  AVG: average,
  'MIN MAX': minOrMax,
  STRING_AGG: calls('', text),
  'VAR_POP VAR_SAMP VARIANCE STDDEV_POP STDDEV_SAMP STDDEV': castResult(calls('', number)),
  'PERCENTILE_CONT PERCENTILE_DISC MODE MEDIAN CORR COVAR_POP COVAR_SAMP REGR_COUNT REGR_AVGX REGR_AVGY': calls(
    '',
    double,
  ),
  'REGR_SXX REGR_SYY REGR_SXY REGR_SLOPE REGR_INTERCEPT REGR_R2': calls('', double),
  'BIT_AND BIT_OR BIT_XOR': calls('', number),
  NTILE: castResult(calls('', integer)),
  'LAG LEAD': lagOrLead,
  'FIRST_VALUE LAST_VALUE NTH_VALUE': calls('', any, integer),
};

const rules: ReadonlyMap<string, Rule> = new Map(
  Object.entries(RULES).flatMap(([names, rule]) => names.split(' ').map((name) => [name, rule])),
);

/** The families of functions that follow PostgreSQL in their names, arguments and results. */
export const FROM_POSTGRES =
  /^(JSONB?_|ARRAY_|REGEXP_)|^(STRING_TO_(ARRAY|TABLE)|ROW_TO_JSON|CARDINALITY|TRIM_ARRAY|UNNEST|GENERATE_SUBSCRIPTS)$/;

export const ruleFor = (name: string): Rule | undefined =>
  rules.get(name) ?? (FROM_POSTGRES.test(name) ? unchanged : undefined);
