// Describes stored routines and user-defined types for `db.schema()`, each with the CREATE statement that recreates it.

import type { RoutineDescriptor, RoutineParameter, TypeDescriptor } from '../../runtime/catalog/descriptors.js';
import { valueToSql } from '../../runtime/types/literals.js';
import { TEXT, typeToSql } from '../../runtime/types/types.js';
import { headOf, nameOf } from './describe-common.js';
import type { SchemaRoutine, SchemaSignature, SchemaType } from './description.js';
import type { CatalogReader } from './reader.js';
import { clauses, identifier, spellType } from './spelling.js';

const external = (name: string): string => `LANGUAGE JAVASCRIPT EXTERNAL NAME ${valueToSql(name, TEXT)}`;

export function signatureOf({ params, returns, returnsTable, deterministic }: RoutineDescriptor): SchemaSignature {
  return {
    ...(params && { parameters: params.map((param) => ({ ...param, type: typeToSql(param.type) })) }),
    ...(returns && { returns: typeToSql(returns) }),
    ...(returnsTable && { returnsTable: returnsTable.map((it) => ({ ...nameOf(it), type: typeToSql(it.type) })) }),
    deterministic,
  };
}

// A parameter's name is never looked up, so only its spelling has to be preserved.
const parameterToSql = ({ mode, label, type }: RoutineParameter, reader: CatalogReader): string =>
  clauses(mode !== 'IN' && mode, label && identifier({ name: label, label }), spellType(type, reader));

export function describeRoutine(routine: RoutineDescriptor, reader: CatalogReader): SchemaRoutine {
  const { kind, params = [], returns, returnsTable, externalName = '' } = routine;
  const head = headOf(routine, reader);
  const list = params.map((param) => parameterToSql(param, reader)).join(', ') + (routine.varargs ? ' ...' : '');
  const columns = returnsTable?.map((column) => `${identifier(column)} ${spellType(column.type, reader)}`);
  const result = returns ? `RETURNS ${spellType(returns, reader)}` : columns && `RETURNS TABLE (${columns.join(', ')})`;
  const signature =
    kind === 'aggregate'
      ? clauses(`FOR ${spellType(params[0].type, reader)}`, result)
      : clauses(
          `(${list})`,
          result,
          routine.deterministic && 'DETERMINISTIC',
          routine.nullOnNullInput && 'RETURNS NULL ON NULL INPUT',
          routine.access,
          Boolean(routine.resultSets) && `DYNAMIC RESULT SETS ${routine.resultSets}`,
        );
  const sql = `CREATE ${kind.toUpperCase()} ${head.sqlName} ${signature} ${external(externalName)}`;
  return { ...head, ...signatureOf(routine), externalName, sql };
}

export function describeType(type: TypeDescriptor, reader: CatalogReader): SchemaType {
  const head = headOf(type, reader);
  if (type.values) {
    const values = type.values.map(({ label }) => label);
    const list = values.map((label) => valueToSql(label, TEXT)).join(', ');
    return { ...head, externalName: '', values, sql: `CREATE TYPE ${head.sqlName} AS ENUM (${list})` };
  }
  const externalName = type.externalName!;
  return { ...head, externalName, sql: `CREATE TYPE ${head.sqlName} ${external(externalName)}` };
}
