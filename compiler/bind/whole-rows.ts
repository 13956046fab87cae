// Binds whole rows, such as the `t` of `JSON_AGG(t)`, `t.*` and `ROW(a, b)`, where they are arguments of a function that
// builds JSON. There is no type for rows, so a row becomes a JSON object at once, with its columns' labels as keys.
// `COUNT(t.*)` takes a row too, but only asks whether it is there.
//
// On the padded side of an outer join, a missing row is NULL, whereas a row whose columns are all NULL is an object. A
// **presence column**, which only the padding makes NULL, tells them apart.

import { quoteName } from '../../grammar/index.js';
import type * as Tree from '../../grammar/index.js';
import { rowOperation } from '../../runtime/functions/json/building.js';
import { fail, SqlState } from '../../runtime/types/errors.js';
import { JSON_TEXT, JSONB, TEXT, typeToSql } from '../../runtime/types/index.js';
import { call, caseWhen, constant, isNull, TRUE } from '../plan/expressions.js';
import type { Expression } from '../plan/nodes.js';
import { extended } from '../plan/traverse.js';
import type { Context } from './context.js';
import { convert, inferType } from './conversions.js';
import type { BoundTable, Field, RangeVariable } from './fields.js';
import { asInstant } from './instants.js';
import { asWritten } from './names.js';
import type { Scope } from './scope.js';
import { project } from './selections.js';

const TAKES_ROWS = /^(?:TO_JSONB?|(?:ROW|ARRAY)_TO_JSON|JSONB?_(?:BUILD_ARRAY|BUILD_OBJECT|AGG|OBJECT_AGG))$/;

/** Whether a text may call a JSON function or `COUNT(t.*)`, in which a comment may follow the dot. */
const mayTakeRows = (text: string): boolean => /json/i.test(text) || (/count/i.test(text) && /\.\s*[*/-]/.test(text));

/** Whether a function makes JSON of its arguments. */
export const buildsJson = (name: string): boolean => TAKES_ROWS.test(name);

/**
 * Gives the fields of a side that a join will pad their presence columns. A NOT NULL column serves, and otherwise a constant
 * is added. The join is bound before the expressions that may need them, so the statement's text decides whether any can.
 */
export function withPresence(side: BoundTable, context: Context): BoundTable {
  if (!mayTakeRows(context.text)) return side;
  const notNull = new Map<RangeVariable | undefined, Expression>();
  for (const { range, value } of side.fields) if (!value.nullable && !notNull.has(range)) notNull.set(range, value);
  const marker = context.columns.columnFor(TRUE, 'isPresent');
  let isMarked = false;
  const fields = side.fields.map((field) => {
    if (field.presence || !field.range) return field;
    isMarked ||= !notNull.has(field.range);
    return { ...field, presence: { ...(notNull.get(field.range) ?? marker), nullable: true } };
  });
  return { plan: project(side.plan, isMarked ? [{ column: marker, value: TRUE }] : []), fields };
}

/**
 * Binds those arguments of a call that are rows, if the function takes rows. They go into `scope.known`, where the binding
 * of the arguments then finds them.
 */
export function bindRowArguments(name: string, node: Tree.Call, scope: Scope): void {
  if (name === 'COUNT') return bindCountedRow(node, scope);
  if (!buildsJson(name)) return;
  for (const arg of node.args) {
    // `ARRAY_TO_JSON(ARRAY_AGG(t))` is an older way to write `JSON_AGG(t)`.
    if (isCallOf(arg, 'ARRAY_AGG')) bindRowArguments(name, arg, scope);
    const row = bindRow(arg, scope);
    // JSON values cannot be compared.
    if (row) scope.known.set(arg, node.distinct ? convert(row, JSONB, scope.context) : row);
  }
}

/** Binds the argument of `COUNT(t.*)` as a value that is NULL only where an outer join found no row of `t`. */
function bindCountedRow({ args: [arg], distinct }: Tree.Call, scope: Scope): void {
  if (arg?.kind !== 'WholeRow' || distinct || scope.fieldsOf(arg.table).length === 0) return;
  const [{ presence }] = starFields(arg, scope);
  scope.known.set(arg, presence ?? TRUE);
}

const isCallOf = (node: Tree.Expression, name: string): node is Tree.Call =>
  node.kind === 'Call' && !node.name.schema && node.name.name.key.toUpperCase() === name;

/** Returns a row as JSON, or undefined if the expression isn't a row. A column takes precedence over a table of its name. */
function bindRow(node: Tree.Expression, scope: Scope): Expression | undefined {
  if (node.kind === 'Row') return bindConstructor(node.items, scope, node.at);
  if (node.kind === 'WholeRow') return tableRow(starFields(node, scope), scope, node.at);
  if (node.kind !== 'ColumnName') return isCallOf(node, 'ROW') ? bindConstructor(node.args, scope, node.at) : undefined;
  if (node.table || scope.findField(node)) return undefined;
  const fields = fieldsOfTable({ name: node.name, at: node.at, end: node.end }, node, scope);
  return fields && tableRow(fields, scope, node.at);
}

/** Finds the innermost table of a name. Stored SQL gets `table.*`, which a column that is added later cannot capture. */
function fieldsOfTable(table: Tree.QualifiedName, span: Tree.Span, scope: Scope): Field[] | undefined {
  const level = [...scope.chain()].find((candidate) => candidate.fieldsOf(table).length > 0);
  if (!level) return undefined;
  const fields = level.fieldsOf(table);
  const range = fields[0].range!;
  if (fields.some((field) => field.range !== range))
    fail(SqlState.AMBIGUOUS_COLUMN, `Table ${asWritten(table)} is ambiguous: give each an alias`, span.at);
  const { recording } = scope.context;
  if (!recording) return fields;
  if (fields[0].origin?.isImage) recording.capturesAll = true;
  else if (!level.parent) {
    // Adding a column would change the value for rows that have been checked or indexed already.
    const message = `The whole row of ${asWritten(table)} is not supported in a check, an index or a generated column`;
    fail(SqlState.FEATURE_NOT_SUPPORTED, message, span.at);
  }
  const parts = range.schema === undefined ? [range.name] : [range.schema, range.name];
  recording.edit(span, `${parts.map((part) => quoteName(part)).join('.')}.*`);
  return fields;
}

function starFields(node: Tree.WholeRow, scope: Scope): Field[] {
  return (
    fieldsOfTable(node.table, node, scope) ??
    fail(SqlState.UNDEFINED_TABLE_FOR_STAR, `There is no table ${asWritten(node.table)} here`, node.at)
  );
}

function valuesOf(fields: readonly Field[], scope: Scope, at: number): Expression[] {
  return fields.map((field) => {
    const value = scope.read(field, at);
    return value.kind === 'Column' ? extended(value, { at }) : value;
  });
}

function tableRow(fields: readonly Field[], scope: Scope, at: number): Expression {
  const [{ presence, standsForRow }] = fields;
  const values = valuesOf(fields, scope, at);
  if (standsForRow) return values[0];
  const labels = fields.map(({ label }) => label);
  const row = objectOf(labels, values, at);
  return presence ? caseWhen([isNull(presence), constant(null, JSON_TEXT), row], JSON_TEXT) : row;
}

/** Binds `ROW(a, b)`, whose keys are f1, f2 and so on. */
function bindConstructor(items: readonly Tree.Expression[], scope: Scope, at: number): Expression {
  const values = items.flatMap((item) => {
    if (item.kind === 'WholeRow') return valuesOf(starFields(item, scope), scope, item.at);
    return bindRow(item, scope) ?? asInstant(inferType(scope.bind(item), TEXT, scope.context), scope.context);
  });
  const labels = values.map((_, position) => `f${position + 1}`);
  return objectOf(labels, values, at);
}

function objectOf(labels: readonly string[], values: readonly Expression[], at: number): Expression {
  const types = values.map(({ type }) => type);
  const operation =
    rowOperation(labels, types) ??
    fail(SqlState.WRONG_ARGUMENT_TYPES, `A row of (${types.map(typeToSql).join(', ')}) has no JSON form`, at);
  return call(operation, values);
}
