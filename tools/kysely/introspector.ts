// Lists schemas, tables and columns for Kysely's `db.introspection`, which its migrator and code generators use.
import {
  DEFAULT_MIGRATION_LOCK_TABLE,
  DEFAULT_MIGRATION_TABLE,
  sql,
  type DatabaseIntrospector,
  type DatabaseMetadata,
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
  is_nullable: string;
  is_identity: string;
  has_default: boolean;
}

const INTERNAL_TABLES: readonly string[] = [DEFAULT_MIGRATION_TABLE, DEFAULT_MIGRATION_LOCK_TABLE];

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
      SELECT table_schema, table_name, table_type, column_name, COALESCE(udt_name, data_type) AS data_type,
        is_nullable, is_identity, column_default IS NOT NULL OR is_generated = 'ALWAYS' AS has_default
      FROM information_schema.tables JOIN information_schema.columns USING (table_schema, table_name)
      ORDER BY table_schema, table_name, ordinal_position`.execute(this.db);
    const tables: TableMetadata[] = [];
    for (const row of rows) {
      const { table_schema: schema, table_name: name } = row;
      if (!options?.withInternalKyselyTables && INTERNAL_TABLES.includes(name)) continue;
      const last = tables.at(-1);
      if (last?.name !== name || last.schema !== schema) {
        tables.push({ name, schema, isView: row.table_type === 'VIEW', columns: [] });
      }
      tables.at(-1)!.columns.push({
        name: row.column_name,
        dataType: row.data_type,
        isNullable: row.is_nullable === 'YES',
        isAutoIncrementing: row.is_identity === 'YES',
        hasDefaultValue: row.has_default || row.is_identity === 'YES',
      });
    }
    return tables;
  }

  async getMetadata(options?: DatabaseMetadataOptions): Promise<DatabaseMetadata> {
    return { tables: await this.getTables(options) };
  }
}
