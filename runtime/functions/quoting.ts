// FORMAT, and the built-in functions that quote a value or a name for use in SQL text. They write what PostgreSQL does.

import { formatBytea } from '../types/bytes.js';
import { SqlState, fail } from '../types/errors.js';
import { checkLength, lengthOf, quote } from '../types/text.js';
import type { TextFormatter } from '../types/type-behaviour.js';
import { TEXT, formatterOf, isBinary, isCharacter, type SqlType, type Value } from '../types/types.js';
import { OVERFLOW, byFirstType, signature, typeOr, type Definition, type FunctionTable } from './definition.js';

/** The keywords that PostgreSQL quotes as names. They include all that Bowler reserves. */
const KEYWORDS = `all analyse analyze and any array as asc asymmetric authorization between bigint binary bit boolean both case
  cast char character check coalesce collate collation column concurrently constraint create cross current_catalog current_date
  current_role current_schema current_time current_timestamp current_user dec decimal default deferrable desc distinct do else end
  except exists extract false fetch float for foreign freeze from full grant greatest group grouping having ilike in initially
  inner inout int integer intersect interval into is isnull join lateral leading least left like limit localtime localtimestamp
  national natural nchar none normalize not notnull null nullif numeric offset on only or order out outer overlaps overlay placing
  position precision primary real references returning right row select session_user setof similar smallint some substring
  symmetric table tablesample then time timestamp to trailing treat trim true union unique user using values varchar variadic
  verbose when where window with xmlattributes xmlconcat xmlelement xmlexists xmlforest xmlnamespaces xmlparse xmlpi xmlroot
  xmlserialize xmltable`;
let keywords: Set<string> | undefined;

/** Doubles each `mark`. It works in slices, since `replaceAll` would hold millions of matches in memory at once. */
function doubled(text: string, mark: string): string {
  const SLICE = 1 << 16;
  let result = '';
  for (let at = 0; at < text.length; at += SLICE) {
    const parts = text.slice(at, at + SLICE).split(mark);
    result += parts.join(mark + mark);
    checkLength(result.length);
  }
  return result;
}

function quoteName(name: string): string {
  keywords ??= new Set(KEYWORDS.split(/\s+/));
  const isPlain = /^[a-z_]/.test(name) && !/[^a-z\d_]/.test(name) && !keywords.has(name);
  return isPlain ? name : `"${doubled(name, '"')}"`;
}

function quoteLiteral(text: string | null): string {
  if (text === null) return 'NULL';
  const inner = doubled(text, "'");
  return text.includes('\\') ? `E'${doubled(inner, '\\')}'` : `'${inner}'`;
}

const textFormOf = (type: SqlType): TextFormatter | undefined => (isBinary(type) ? formatBytea : formatterOf(type));

/** Defines QUOTE_LITERAL or, if it accepts NULL, QUOTE_NULLABLE. */
function literalFunction(acceptsNull: boolean): Definition {
  return byFirstType(TEXT, (type) => {
    const toText = textFormOf(type);
    const implementation = (value: Value) => quoteLiteral(value === null ? null : toText!(value));
    return toText && signature([type], TEXT, implementation, { acceptsNull, ...OVERFLOW });
  });
}

/** `%[position$][-][width | * | *position$]type` */
const SPECIFIER = /%(?:(\d+)\$)?(-*)(?:(\d+)|(\*)(?:(\d+)\$)?)?([sIL])/y;

function format(template: string, values: readonly (string | null)[]): string {
  let result = '';
  let copied = 0;
  let next = 0;
  const invalid = (at: number, fault: string): never =>
    fail(SqlState.INVALID_ARGUMENT_VALUE, `In the format ${quote(template)}, the % at character ${at + 1} ${fault}.`);
  const take = (at: number, position: string | undefined): string | null => {
    next = position === undefined ? next + 1 : Number(position);
    if (next === 0) invalid(at, 'asks for argument 0, but they count from 1');
    return next > values.length ? invalid(at, `needs argument ${next}, which is missing`) : values[next - 1];
  };
  for (let at = template.indexOf('%'); at >= 0; at = template.indexOf('%', copied)) {
    result += template.slice(copied, at);
    if (template[at + 1] === '%') {
      result += '%';
      copied = at + 2;
      continue;
    }
    SPECIFIER.lastIndex = at;
    const [whole, position, minus, digits, star, widthPosition, type] =
      SPECIFIER.exec(template) ?? invalid(at, 'must start %s, %I, %L or %%');
    copied = at + whole.length;
    const width = Number((star ? take(at, widthPosition) : digits) ?? 0);
    if (!Number.isInteger(width)) invalid(at, 'needs a whole number as its width');
    let text = take(at, position);
    if (type === 'I') text = quoteName(text ?? invalid(at, 'cannot write NULL as a name'));
    text = type === 'L' ? quoteLiteral(text) : (text ?? '');
    const missing = width === 0 ? 0 : Math.max(Math.abs(width) - lengthOf(text), 0);
    checkLength(result.length + text.length + missing);
    result += minus || width < 0 ? text + ' '.repeat(missing) : ' '.repeat(missing) + text;
  }
  return result + template.slice(copied);
}

const formatFunction: Definition = (args) => {
  const params = args.map((argument) => typeOr(argument, TEXT));
  if (params.length === 0 || !isCharacter(params[0])) return undefined;
  // PostgreSQL writes a boolean here as `t` or `f`, though its cast to text spells the word.
  const initial: TextFormatter = (value) => (value ? 't' : 'f');
  const formatters = params.slice(1).map((type) => (type.name === 'BOOLEAN' ? initial : textFormOf(type)));
  if (formatters.includes(undefined)) return undefined;
  const implementation = (template: string | null, ...values: Value[]): string | null => {
    const texts = values.map((value, at) => (value === null ? null : formatters[at]!(value)));
    return template === null ? null : format(template, texts);
  };
  return { params, result: TEXT, implementation, acceptsNull: true, returnsNull: true, fails: 'domain' };
};

export const quotingFunctions: FunctionTable = {
  FORMAT: formatFunction,
  QUOTE_IDENT: signature([TEXT], TEXT, quoteName, OVERFLOW),
  QUOTE_LITERAL: literalFunction(false),
  QUOTE_NULLABLE: literalFunction(true),
};
