import { cast, coerced, comparable, converted, DOUBLE, ordered, quotient, spelled, TIMESTAMP } from './conversions.js';
import { refuse, type Scope, type Value } from './scope.js';
import { isNumeric, type Type } from './types.js';

export interface Call {
  /** In upper case. */
  readonly name: string;
  readonly args: readonly Value[];
  readonly type: Type;
  readonly scope: Scope;
  /** Calls a PostgreSQL function, with this call's DISTINCT, ORDER BY, FILTER and OVER. */
  readonly apply: (name: string, ...args: string[]) => string;
}

type Rule = (call: Call) => string;
type Param = (value: Value, scope: Scope) => string;

const refuseType = (value: Value, wanted: string): never => refuse(`a ${value.type().sql} taken as ${wanted}`);

const text: Param = (value, scope) => (value.text === undefined ? spelled(value, scope) : cast(value.sql, 'text'));
const sortable: Param = (value) => ordered(value.sql, value.type());
const number: Param = (value) => (isNumeric(value.type()) ? value.sql : refuseType(value, 'a number'));
const double: Param = (value, scope) => converted(value, DOUBLE, scope);
const moment: Param = (value) => (value.type().family === 'datetime' ? value.sql : refuseType(value, 'a date or time'));
const any: Param = (value) => value.sql;
const integer: Param = (value) =>
  value.type().family !== 'integer'
    ? refuseType(value, 'an integer')
    : value.type().sql === 'BIGINT'
      ? cast(value.sql, 'integer')
      : value.sql;

/** The same function under a name, where `''` is its own. The last parameter stands for all further ones. */
const like =
  (target: string, ...params: Param[]): Rule =>
  ({ name, args, scope, apply }) =>
    apply(target || name.toLowerCase(), ...args.map((arg, at) => (params[at] ?? params.at(-1))(arg, scope)));

/** For a result that has another type in PostgreSQL. */
const retyped =
  (rule: Rule): Rule =>
  (call) =>
    cast(rule(call), call.type);

/** For a result that PostgreSQL holds to depend on more than the arguments. */
const varying =
  (rule: Rule): Rule =>
  (call) => {
    call.scope.translation.isImmutable = false;
    return rule(call);
  };

/** For strings, whose result in Bowler may be a CHAR. */
const onText =
  (rule: Rule): Rule =>
  (call) =>
    call.type.isPadded ? cast(rule(call), call.type) : rule(call);

/** For arguments that are all converted to the result's type. */
const unified = (sorts: boolean): Rule => {
  return ({ name, args, type, scope, apply }) => {
    const values = args.map((arg) => coerced(arg, type, scope)).map((sql) => (sorts ? ordered(sql, type) : sql));
    const sql = apply(name.toLowerCase(), ...values);
    return type.family === 'decimal' ? cast(sql, type) : sql;
  };
};

const NOW = "(now() AT TIME ZONE 'UTC')";
const FIELD = /^[a-z]+$/i;

const field = (name: string | undefined, value: Value, scope: Scope): string =>
  name && FIELD.test(name) ? `extract(${name} FROM ${moment(value, scope)})` : refuse(`the field ${name}`);

const length: Rule = ({ name, args: [value], scope }) => {
  const { family } = value.type();
  if (family === 'binary') return `length(${value.sql})`;
  if (family !== 'text') refuse(`the length of a ${value.type().sql}`);
  return `${name === 'OCTET_LENGTH' ? 'octet_length' : 'length'}(${text(value, scope)})`;
};

const rounding: Rule = ({ name, args: [value, places], scope }) => {
  // PostgreSQL rounds floats half to even, and only to whole numbers.
  const exact = value.type().family === 'float' ? cast(value.sql, 'text') : number(value, scope);
  return `${name === 'ROUND' ? 'round' : 'trunc'}(${cast(exact, 'numeric')}, ${places ? integer(places, scope) : 0})`;
};

const extreme: Rule = (call) => {
  const { family } = call.type;
  if (family === 'binary') refuse(`${call.name} of a binary type`);
  return like(family !== 'boolean' ? '' : call.name === 'MIN' ? 'bool_and' : 'bool_or', sortable)(call);
};

const average: Rule = ({ args: [value], type, scope, apply }) => {
  const sql = number(value, scope);
  return type.family === 'decimal'
    ? quotient(apply('sum', sql), apply('count', sql), type)
    : cast(apply('avg', sql), type);
};

const neighbour: Rule = ({ name, args: [value, distance, otherwise], type, scope, apply }) => {
  const rest = [distance && integer(distance, scope), otherwise && converted(otherwise, type, scope)];
  return apply(name.toLowerCase(), otherwise ? converted(value, type, scope) : value.sql, ...rest.filter(Boolean));
};

const only =
  (count: number, rule: Rule): Rule =>
  (call) =>
    call.args.length === count ? rule(call) : refuse(`${call.name} with ${call.args.length} arguments`);

/** By their names in Bowler. A function that isn't here has no safe translation. */
const RULES: Readonly<Record<string, Rule>> = {
  'ABS ABSVAL': like('abs', number),
  SIGN: retyped(like('', number)),
  MOD: (call) => (call.type.family === 'float' ? refuse('MOD of floats') : like('', number)(call)),
  'ROUND TRUNC TRUNCATE': retyped(rounding),
  'FLOOR CEIL CEILING SQRT CBRT POWER POW EXP LN LOG10 PI DEGREES RADIANS': like('', double),
  'SIN COS TAN COT ASIN ACOS ATAN ATAN2 SINH COSH TANH': like('', double),
  LOG: only(1, like('ln', double)),
  'RANDOM RAND': varying(only(0, like('random'))),
  GEN_RANDOM_UUID: varying(retyped(like(''))),

  'LENGTH CHAR_LENGTH CHARACTER_LENGTH OCTET_LENGTH': length,
  'UPPER UCASE': onText(like('upper', text)),
  'LOWER LCASE': onText(like('lower', text)),
  'INITCAP LTRIM RTRIM BTRIM REPLACE TRANSLATE REVERSE': onText(like('', text)),
  'ASCII STARTS_WITH': like('', text),
  'SUBSTR SUBSTRING': onText(like('substr', text, integer)),
  'LEFT RIGHT REPEAT': onText(like('', text, integer)),
  'LPAD RPAD': like('', text, integer, text),
  SPLIT_PART: like('', text, text, integer),
  'STRPOS INSTR': like('strpos', text),
  'POSITION LOCATE': only(2, (call) => like('strpos', text)({ ...call, args: call.args.toReversed() })),
  ENDS_WITH: ({ args, scope }) => `starts_with(${args.map((arg) => `reverse(${text(arg, scope)})`).join(', ')})`,
  TRIM: ({ args: [value, side, character], scope }) =>
    `trim(${side?.text ?? 'BOTH'} ${character ? text(character, scope) : "' '"} FROM ${text(value, scope)})`,
  'CONCAT CONCAT_WS': varying(like('', text)),
  CHR: like('', integer),

  'CURRENT_TIMESTAMP NOW': varying(() => NOW),
  CURRENT_DATE: varying(retyped(() => NOW)),
  CURRENT_TIME: varying(retyped(() => `date_trunc('second', ${NOW})`)),
  CURRENT_USER: varying(() => cast('current_user', 'text')),
  'YEAR QUARTER MONTH WEEK DAY HOUR MINUTE SECOND': retyped(({ name, args, scope }) => field(name, args[0], scope)),
  'EXTRACT DATE_PART': retyped(({ args, scope }) => field(args[0].text, args[1], scope)),
  DATE_TRUNC: ({ args: [unit, value], type, scope }) =>
    type.sql === 'TIME'
      ? refuse('DATE_TRUNC of a TIME')
      : `date_trunc(${unit.sql}, ${converted(value, TIMESTAMP, scope)})`,
  MAKE_DATE: like('', integer),
  'SMALLINT INTEGER INT BIGINT DOUBLE TIME DATE TIMESTAMP CHAR VARCHAR': ({ name, args, type, scope }) =>
    args.length > 1 && type.family !== 'text' ? refuse(`${name} of two values`) : converted(args[0], type, scope),

  COALESCE: unified(false),
  'GREATEST LEAST': unified(true),
  NULLIF: ({ args: [a, b], scope }) => `nullif(${a.sql}, ${comparable(b, a.type(), scope)})`,

  'COUNT BOOL_AND BOOL_OR EVERY GROUPING ROW_NUMBER RANK DENSE_RANK PERCENT_RANK CUME_DIST': like('', any),
  SUM: (call) => (call.args[0].type().sql === 'BIGINT' ? retyped(like('', number)) : like('', number))(call),
  AVG: average,
  'MIN MAX': extreme,
  STRING_AGG: like('', text),
  'VAR_POP VAR_SAMP VARIANCE STDDEV_POP STDDEV_SAMP STDDEV': retyped(like('', number)),
  NTILE: retyped(like('', integer)),
  'LAG LEAD': neighbour,
  'FIRST_VALUE LAST_VALUE NTH_VALUE': like('', any, integer),
};

export const rules: ReadonlyMap<string, Rule> = new Map(
  Object.entries(RULES).flatMap(([names, rule]) => names.split(' ').map((name) => [name, rule])),
);
