// Builds the row source of a `Cursor`, for `Statement.cursor`. An ordinary cursor reads the statement's own iterator. A
// query FOR UPDATE is compiled again with the row id as an extra last column, which WHERE CURRENT OF needs.

import type { ValueTypes } from '../../compiler/bind/context.js';
import { bindAction, updateTargetOf } from '../../compiler/bind/statements.js';
import { parseStatement } from '../../grammar/index.js';
import type { CursorOptions } from './types.js';
import { CompiledStatement, type RowFormat } from '../prepare/compiled-statement.js';
import { planForValues } from '../prepare/variants.js';
import { Cursor, type Positioned } from './cursor.js';
import type { UpdateTarget } from '../session/cursor-registration.js';
import type { Executor } from '../execution/executor.js';
import { NOTHING } from '../execution/internal-queries.js';
import { RowIterator } from '../execution/row-iterator.js';

function mapIterator<From, To>(source: Iterator<From>, map: (item: From) => To): Iterator<To> {
  return {
    next: () => {
      const step = source.next();
      return step.done ? step : { value: map(step.value) };
    },
    return: () => {
      source.return?.();
      return { done: true, value: undefined };
    },
  };
}

/** Opens a cursor on `sql`. `rows` starts the statement's own iterator, and is used unless the query is FOR UPDATE. */
export function openCursor<Row>(
  executor: Executor,
  options: CursorOptions,
  sql: string,
  rowFormat: RowFormat,
  args: readonly unknown[],
  rows: () => Iterator<Row>,
): Cursor<Row> {
  const { session } = executor;
  const parsed = /\bupdate\b/i.test(sql) ? parseStatement(sql) : undefined;
  const query = parsed?.statement;
  if (query?.kind !== 'Query' || !query.forUpdate)
    return new Cursor(session, options, () => mapIterator(rows(), (row) => ({ row, rowId: -1 })));

  let target: UpdateTarget | undefined;
  const store = session.transaction.read();
  const compile = (valueTypes?: ValueTypes): CompiledStatement =>
    new CompiledStatement(
      {
        text: sql,
        valueTypes,
        bind(scope) {
          const root = bindAction(query, scope);
          const { scan, columns } = updateTargetOf(query, root.input, scope);
          target = { table: scan.table, columns };
          return {
            root:
              root.kind === 'Result' ? { ...root, outputs: [...root.outputs, { label: '', value: scan.rowId }] } : root,
            info: parsed,
          };
        },
      },
      session.compileContext(store),
    );
  const compiled = planForValues(compile(), args, compile);
  const listFormat = rowFormat === 'verbatim' ? rowFormat : 'array';
  const positioned = (values: unknown[]): Positioned<Row> => {
    const rowId = values.pop() as number;
    if (rowFormat === 'array' || rowFormat === 'verbatim') return { row: values as Row, rowId };
    if (rowFormat === 'first') return { row: values[0] as Row, rowId };
    const row = Object.fromEntries(values.map((value, at) => [compiled.outputs[at].label, value]));
    return { row: row as Row, rowId };
  };
  return new Cursor(
    session,
    options,
    () => mapIterator(new RowIterator<unknown[]>(executor, compiled, listFormat, store, args, NOTHING), positioned),
    target,
  );
}
