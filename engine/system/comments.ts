// The comments of COMMENT ON, as `db.schema()` and SYS.SYSCOMMENTS show them.

import {
  columnsOf,
  type ColumnDescriptor,
  type NamedDescriptor,
  type TableDescriptor,
} from '../../runtime/catalog/descriptors.js';
import { nameColumns, text, view, type Views } from './define-view.js';
import type { CatalogReader } from './reader.js';
import { identifier, qualified } from './spelling.js';

interface Comment {
  readonly object: NamedDescriptor;
  readonly column?: ColumnDescriptor;
  readonly text: string;
}

/** The comments on an object and on its columns. */
function commentsOf(object: NamedDescriptor): Comment[] {
  const columns = object.kind === 'table' || object.kind === 'view' ? columnsOf(object) : [];
  return [
    ...(object.comment === undefined ? [] : [{ object, text: object.comment }]),
    ...columns.flatMap((column) => (column.comment === undefined ? [] : { object, column, text: column.comment })),
  ];
}

function targetOf({ object, column }: Comment, reader: CatalogReader): string {
  if (column) return `COLUMN ${qualified(object, reader)}.${identifier(column)}`;
  if (object.kind !== 'constraint') return `${object.kind.toUpperCase()} ${qualified(object, reader)}`;
  return `CONSTRAINT ${identifier(object)} ON ${qualified(reader.get<TableDescriptor>(object.table), reader)}`;
}

/** The COMMENT ON statements for an object and its columns, to append to the statement that creates it. */
export function commentStatements(object: NamedDescriptor, reader: CatalogReader): string {
  const literal = (text: string): string => `'${text.replaceAll("'", "''")}'`;
  return commentsOf(object)
    .map((comment) => `;\nCOMMENT ON ${targetOf(comment, reader)} IS ${literal(comment.text)}`)
    .join('');
}

export const commentsView: Views[string] = () =>
  view((reader) =>
    reader
      .objects()
      .flatMap((object) => ('label' in object ? commentsOf(object) : []))
      .filter(({ object, column }) => !column || reader.seesColumn(object as TableDescriptor, column.slot)),
  ).with({
    object_type: text(({ object }) => object.kind.toUpperCase()),
    ...nameColumns('object', ({ object }) => object),
    column_name: text(({ column }) => column?.label),
    comment: text((comment) => comment.text),
  });
