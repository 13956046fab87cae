// Lists schemas, tables and columns for Kysely's `db.introspection`, which its migrator and code generators use.
import {
  sql,
  type DatabaseIntrospector,
  type DatabaseMetadataOptions,
  type Kysely,
  type SchemaMetadata,
  type TableMetadata,
} from 'kysely';

interface ColumnRow {
  table_schema: string;
  table_name: string;
  table_type: string;
  column_name: string;
  data_type: string;
  udt_schema: string | null;
  is_nullable: string;
  is_identity: string;
  has_default: boolean;
  column_comment: string | null;
}

/** The migrator's tables. Kysely exports these names, but from a different module in each version. */
const INTERNAL_TABLES: readonly string[] = ['kysely_migration', 'kysely_migration_lock'];

/** Reads INFORMATION_SCHEMA, so it shows a user no more than SQL would. */
export class BowlerIntrospector implements DatabaseIntrospector {
  private readonly db: Kysely<unknown>;

  constructor(db: Kysely<unknown>) {
    this.db = db.withoutPlugins();
  }

  async getSchemas(): Promise<SchemaMetadata[]> {
    const query = sql<SchemaMetadata>`SELECT schema_name AS name FROM information_schema.schemata ORDER BY 1`;
    return (await query.execute(this.db)).rows;
  }

  async getTables(options?: DatabaseMetadataOptions): Promise<TableMetadata[]> {
    const { rows } = await sql<ColumnRow>`
      SELECT table_schema, table_name, table_type, column_name, udt_schema,
        COALESCE(udt_name, CASE data_type WHEN 'ARRAY' THEN full_data_type ELSE data_type END) AS data_type,
        is_nullable, is_identity, column_default IS NOT NULL OR is_generated = 'ALWAYS' AS has_default, column_comment
      FROM information_schema.tables JOIN information_schema.columns USING (table_schema, table_name)
      ORDER BY table_schema, table_name, ordinal_position`.execute(this.db);
    const tables: TableMetadata[] = [];
    for (const row of rows) {
      const { table_schema: schema, table_name: name } = row;
      if (!options?.withInternalKyselyTables && INTERNAL_TABLES.includes(name)) continue;
      const last = tables.at(-1);
      if (last?.name !== name || last.schema !== schema) {
        // Kysely has `isForeign` from 0.29.
        const table = { name, schema, isView: row.table_type === 'VIEW', isForeign: false, columns: [] };
        tables.push(table);
      }
      tables.at(-1)!.columns.push({
        name: row.column_name,
        dataType: row.data_type,
        ...(row.udt_schema !== null && { dataTypeSchema: row.udt_schema }),
        isNullable: row.is_nullable === 'YES',
        isAutoIncrementing: row.is_identity === 'YES',
        hasDefaultValue: row.has_default || row.is_identity === 'YES',
        ...(row.column_comment !== null && { comment: row.column_comment }),
      });
    }
    return tables;
  }

  /** Only Kysely 0.28 has this method. */
  async getMetadata(options?: DatabaseMetadataOptions): Promise<{ tables: TableMetadata[] }> {
    return { tables: await this.getTables(options) };
  }
}
