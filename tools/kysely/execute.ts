// Runs one compiled Kysely query on an engine connection, and shapes the result as Kysely expects it.
import type { CompiledQuery, QueryResult } from 'kysely';
import type { Database } from '../../engine/index.js';

/** Whether a query only reads. Raw SQL is judged by its keywords, and counts as a write in case of doubt. */
export function isRead({ query, sql }: CompiledQuery): boolean {
  if (query.kind !== 'RawNode') return query.kind === 'SelectQueryNode';
  return (
    /^[\s(]*(select|values)\b/i.test(sql) || (/^\s*with\b/i.test(sql) && !/\b(insert|update|delete|merge)\b/i.test(sql))
  );
}

export function execute<Row>(database: Database, query: CompiledQuery): QueryResult<Row> {
  const statement = database.prepare<Row>(query.sql);
  if (statement.reader) {
    const rows = statement.all(query.parameters);
    return isRead(query) ? { rows } : { rows, numAffectedRows: BigInt(rows.length) };
  }
  const { changes, lastInsertRowid } = statement.run(query.parameters);
  return {
    rows: [],
    numAffectedRows: BigInt(changes),
    insertId: lastInsertRowid ? BigInt(lastInsertRowid) : undefined,
  };
}

export function* inChunks<Row>(rows: Iterable<Row>, size: number): Generator<QueryResult<Row>> {
  let chunk: Row[] = [];
  for (const row of rows) {
    if (chunk.push(row) < size) continue;
    yield { rows: chunk };
    chunk = [];
  }
  if (chunk.length > 0) yield { rows: chunk };
}
