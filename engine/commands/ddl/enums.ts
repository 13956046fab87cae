// CREATE TYPE … AS ENUM and ALTER TYPE. A stored value is its sort position (see runtime/types/enums.ts), and a position
// never changes, so none of these reads or writes a row. They replace each descriptor that has the type, which makes the
// statements that use it compile again. type-mentions.ts rewrites the stored SQL that spells a renamed type or label.

import { namedAs } from '../../../compiler/bind/names.js';
import { quoteName } from '../../../grammar/index.js';
import type * as Tree from '../../../grammar/index.js';
import { withCurrentTypes } from '../../../runtime/catalog/declared-types.js';
import { describe, type TypeDescriptor } from '../../../runtime/catalog/descriptors.js';
import { keys } from '../../../runtime/catalog/keys.js';
import { joinArrayText, splitArrayText } from '../../../runtime/types/array-text.js';
import { enumOf, notALabel } from '../../../runtime/types/enums.js';
import { fail, SqlState } from '../../../runtime/types/errors.js';
import type { EnumValue, SqlType } from '../../../runtime/types/index.js';
import { quote } from '../../../runtime/types/text.js';
import type { SchemaEditor } from './editor.js';
import { changeSpelling } from './type-mentions.js';

type Enum = TypeDescriptor & { readonly values: readonly EnumValue[] };
type Change<Kind> = Extract<Tree.TypeChange, { kind: Kind }>;

/** PostgreSQL's limit, so that every enum can move there. */
const MAX_LABEL_BYTES = 63;

function checkedLabel({ text, at }: Tree.Literal): string {
  if (text.length > MAX_LABEL_BYTES || new TextEncoder().encode(text).length > MAX_LABEL_BYTES)
    fail(SqlState.INVALID_ARGUMENT_VALUE, `The enum label ${quote(text)} is longer than ${MAX_LABEL_BYTES} bytes`, at);
  return text;
}

function failDuplicate(type: string, { text, at }: Tree.Literal): never {
  fail(SqlState.DUPLICATE_OBJECT, `Enum ${type} has the value ${quote(text)} already`, at);
}

const hasLabel = (type: Enum, { text }: Tree.Literal): boolean => type.values.some(({ label }) => label === text);

function indexOf(type: Enum, { text, at }: Tree.Literal): number {
  const index = type.values.findIndex(({ label }) => label === text);
  return index >= 0 ? index : fail(SqlState.INVALID_ARGUMENT_VALUE, `${quote(text)} ${notALabel(text, type)}`, at);
}

export function createEnum(editor: SchemaEditor, node: Tree.CreateEnum): void {
  const header = editor.newHeader('type', node);
  if (!header) return;
  const seen = new Set<string>();
  const values = node.labels.map((literal, index) => {
    if (seen.has(literal.text)) failDuplicate(header.label, literal);
    seen.add(literal.text);
    return { label: checkedLabel(literal), position: index + 1 };
  });
  editor.put({ kind: 'type', ...header, values });
}

export function alterType(editor: SchemaEditor, { name, change }: Tree.AlterType): void {
  const type = editor.resolver.require<TypeDescriptor>('type', name, SqlState.UNDEFINED_DDL_TARGET);
  editor.requireOwnership(type, name.at);
  if (change.kind === 'RenameType') return renameType(editor, type, change.to);
  if (!type.values) fail(SqlState.UNDEFINED_DDL_TARGET, `The ${describe(type)} is not an enum`, name.at);
  if (change.kind === 'AddValue') addValue(editor, type as Enum, change);
  else renameValue(editor, type as Enum, change);
}

/** Replaces a type's descriptor, and the copies of it in the tables, views and routines that have the type. */
function putType(editor: SchemaEditor, type: TypeDescriptor): void {
  editor.put(type);
  const { catalog } = editor.executor.store;
  for (const object of catalog.list(keys.typedWith(type.id))) editor.put(withCurrentTypes(object, catalog));
}

function addValue(editor: SchemaEditor, type: Enum, { label, ifNotExists, place }: Change<'AddValue'>): void {
  if (hasLabel(type, label)) return ifNotExists ? undefined : failDuplicate(type.label, label);
  const { values } = type;
  let index = values.length;
  if (place) index = indexOf(type, place.neighbour) + (place.side === 'AFTER' ? 1 : 0);
  const position = positionBetween(values[index - 1]?.position, values[index]?.position);
  if (position === undefined)
    fail(
      SqlState.SIZE_LIMIT_EXCEEDED,
      `Enum ${type.label} has no room for another value between ${quote(values[index - 1].label)} and ${quote(values[index].label)}. ` +
        'Add it elsewhere, or create a new type and convert the columns to that',
      label.at,
    );
  putType(editor, { ...type, values: values.toSpliced(index, 0, { label: checkedLabel(label), position }) });
}

/** A position between two others, either of which may be absent. There is none between two neighbouring doubles. */
function positionBetween(low: number | undefined, high: number | undefined): number | undefined {
  if (high === undefined) return (low ?? 0) + 1;
  if (low === undefined) return high - 1;
  const middle = (low + high) / 2;
  return low < middle && middle < high ? middle : undefined;
}

function renameValue(editor: SchemaEditor, type: Enum, { label, to }: Change<'RenameValue'>): void {
  const index = indexOf(type, label);
  if (hasLabel(type, to)) failDuplicate(type.label, to);
  for (const table of editor.list(keys.typedWith, type.id)) {
    if (table.kind === 'table' && table.text?.isAttached)
      fail(
        SqlState.INVALID_TEXT_TABLE_USE,
        `A value of enum ${type.label} cannot be renamed while text ${describe(table)} has a source. Use SET TABLE ${table.label} SOURCE OFF first`,
        label.at,
      );
  }
  const values = type.values.with(index, { ...type.values[index], label: checkedLabel(to) });
  changeSpelling(editor, type, `rename a value of ${describe(type)}`, {
    apply: () => putType(editor, { ...type, values }),
    literal: (text, target) => (enumOf(target)?.id === type.id ? respelled(text, target, values) : text),
  });
}

/** The text of the same value, once the enum has these `values`. */
function respelled(text: string, type: SqlType, values: readonly EnumValue[]): string {
  const old = enumOf(type)!.values;
  const renamed = (item: string | null): string | null =>
    values[old.findIndex(({ label }) => label === item)]?.label ?? item;
  if (!type.element) return renamed(text)!;
  // A text that is only suspected of being converted needn't be an array.
  if (!/^\s*[{[]/.test(text)) return text;
  const items = splitArrayText(text);
  return items.some((item) => renamed(item) !== item) ? joinArrayText(items.map(renamed)) : text;
}

function renameType(editor: SchemaEditor, type: TypeDescriptor, to: Tree.Name): void {
  editor.requireFree('type', type.schema, to);
  changeSpelling(editor, type, `rename ${describe(type)}`, {
    apply: () => putType(editor, { ...type, ...namedAs(to) }),
    name: `${quoteName(type.schema)}.${quoteName(to.key)}`,
  });
}
