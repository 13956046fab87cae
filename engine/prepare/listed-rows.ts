// Auto-parameterization of a whole VALUES list, for the long INSERTs of a dump. The statement cache calls it.
//
//   INSERT INTO t VALUES (1, 'a'), (2, 'b'), …
//
// is compiled once for all such lists, as an INSERT that reads its rows from its first input. Each statement then only
// converts its literals to the columns' types, with the casts that the binder would choose. A list that has any other
// expression, or a literal that doesn't convert, is left to the compiler, which also words every error.

import type { InputRows, Write } from '../../compiler/plan/nodes.js';
import { parseStatement } from '../../grammar/index.js';
import type * as Tree from '../../grammar/index.js';
import { fail, SqlState } from '../../runtime/types/errors.js';
import {
  binaryLiteral,
  BOOLEAN,
  numberLiteral,
  resolveCast,
  sameType,
  TEXT,
  type CastMode,
  type Operation,
  type SqlType,
  type Value,
} from '../../runtime/types/index.js';
import { compileRequestOf } from './compile-request.js';
import type { CompiledStatement, CompileRequest } from './compiled-statement.js';

const DATETIMES = ['DATE', 'TIME', 'TIMESTAMP'];
const MAX_CASTS = 8;

/** Returns a statement's VALUES list, if it is an INSERT of several rows of literals. */
export function listedRowsOf(statement: Tree.Statement): Tree.Values | undefined {
  if (statement.kind !== 'Insert' || statement.with || !statement.source) return undefined;
  const { body, orderBy, offset, limit } = statement.source;
  if (body.kind !== 'Values' || statement.source.with || orderBy.length > 0 || offset || limit) return undefined;
  const { rows } = body;
  return rows.length > 1 && rows.every((row) => row.length === rows[0].length && row.every(isLiteral))
    ? body
    : undefined;
}

/** Whether a value is a literal, a negative number, or a `DATE '…'` or its like. */
function isLiteral(node: Tree.Expression): boolean {
  if (node.kind === 'Literal') return true;
  if ((node.kind !== 'Unary' && node.kind !== 'Cast') || node.operand.kind !== 'Literal') return false;
  if (node.kind === 'Unary') return node.operator === '-' && node.operand.form === 'number';
  const { type } = node;
  return node.operand.form === 'string' && type.kind === 'BuiltIn' && DATETIMES.includes(type.type.name);
}

/** Returns the text that stands for all such statements. It has two rows of NULLs, which suit columns of any type. */
export function templateOf(text: string, { rows, at, end }: Tree.Values): string {
  const nulls = `(${rows[0].map(() => 'NULL').join(', ')})`;
  // Joining copies the parts, which would otherwise keep the whole text alive.
  return [text.slice(0, at), 'VALUES', `${nulls},`, nulls, text.slice(end)].join(' ');
}

/** Returns the request that compiles a template to read its rows from its first input. */
export function templateRequestOf(template: string): CompileRequest {
  const parsed = parseStatement(template);
  const request = compileRequestOf(template, parsed.statement as Tree.Insert, parsed);
  return {
    text: template,
    bind(scope) {
      const { root, info } = request.bind(scope);
      if (root.input.kind !== 'Values') return fail(SqlState.SYNTAX_ERROR, 'The rows are not a plain list');
      const columns = root.input.columns.map((column, slot) => ({ column, slot }));
      return { root: { ...(root as Write), input: { kind: 'InputRows', name: 'VALUES', columns } }, info };
    },
  };
}

/** Converts the literals for a compiled template. It throws a `SqlError` if one doesn't convert. */
export function convertRows({ rows }: Tree.Values, { plan }: CompiledStatement): Value[][] {
  const { columns } = plan.input as InputRows;
  if (plan.input.kind !== 'InputRows' || columns.length !== rows[0].length)
    fail(SqlState.SYNTAX_ERROR, 'The rows are not a plain list');
  const converters = columns.map(({ column }) => new Converter(column.type, 'assign'));
  return rows.map((row) => row.map((node, at) => converters[at].read(node)));
}

/** Converts literals to one type, and remembers the cast from each type that it has met. */
class Converter {
  private readonly casts: { readonly from: SqlType; readonly cast: Operation | 'same' }[] = [];
  /** For the strings of typed literals. */
  private typed: Converter | undefined = undefined;

  constructor(
    private readonly type: SqlType,
    private readonly mode: CastMode,
  ) {}

  read(node: Tree.Expression): Value {
    if (node.kind === 'Cast') {
      const { type } = node.type as Tree.TypeSpec & { kind: 'BuiltIn' };
      if (this.typed?.type !== type) this.typed = new Converter(type, 'explicit');
      return this.convert(this.typed.read(node.operand), type);
    }
    const isNegative = node.kind === 'Unary';
    const { form, text } = (isNegative ? node.operand : node) as Tree.Literal;
    if (form === 'string') return this.convert(text, TEXT);
    if (form === 'null') return null;
    if (form === 'boolean') return this.convert(text === 'TRUE', BOOLEAN);
    const { value, type } = form === 'number' ? numberLiteral(text, isNegative) : binaryLiteral(text);
    return this.convert(value, type);
  }

  private convert(value: Value, from: SqlType): Value {
    const cast = this.castFrom(from);
    return cast === 'same' || value === null ? value : cast.implementation(value);
  }

  private castFrom(from: SqlType): Operation | 'same' {
    for (const known of this.casts) if (known.from === from || sameType(known.from, from)) return known.cast;
    const cast = this.type.user ? undefined : resolveCast(from, this.type, this.mode);
    if (!cast || (cast !== 'same' && cast.volatile)) fail(SqlState.CANNOT_CAST, 'The literal needs the compiler');
    // Binary literals have a type for each length.
    if (this.casts.length === MAX_CASTS) this.casts.pop();
    this.casts.push({ from, cast });
    return cast;
  }
}
