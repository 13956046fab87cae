// Translates the items of a FROM clause to PostgreSQL: tables, joins, derived tables and table functions.
import type { QueryTree as Tree } from '../../../engine/index.js';
import { leftmostOf, widthOf } from './columns.js';
import { FROM_POSTGRES } from './functions.js';
import { refuse, type Scope } from './scope.js';

function columnList(columns: readonly Tree.Name[] | undefined, { translation }: Scope): string {
  return columns ? ` (${columns.map(({ key }) => translation.names.column(key)).join(', ')})` : '';
}

/**
 * Writes a subquery's column list. Bowler names the columns of VALUES "1", "2" and so on, which PostgreSQL must be
 * told.
 */
export function columnsFor(query: Tree.Query, columns: readonly Tree.Name[] | undefined, scope: Scope): string {
  if (columns || leftmostOf(query).kind !== 'Values') return columnList(columns, scope);
  return ` (${Array.from({ length: widthOf(query) }, (_, at) => `"${at + 1}"`).join(', ')})`;
}

/**
 * Translates one item of FROM. `outer` is the scope around the SELECT, and `scope` also has the SELECT's own tables.
 */
export function tableReference(node: Tree.TableReference, outer: Scope, scope: Scope): string {
  const { translation } = scope;
  if (node.kind === 'Join') {
    const [left, right] = [node.left, node.right].map((side) => tableReference(side, outer, scope));
    let condition = '';
    if (node.on) condition = ` ON ${scope.translate(node.on).sql}`;
    else if (node.using) condition = ` USING${columnList(node.using, scope)}`;
    return `${left}\n  ${node.type} JOIN ${node.right.kind === 'Join' ? `(${right})` : right}${condition}`;
  }
  const correlation = (name: string | undefined): string =>
    name === undefined ? '' : ` AS ${translation.names.column(name)}${columnList(node.columns, scope)}`;
  switch (node.kind) {
    case 'TableName':
      return tableName(node.name, scope) + correlation(node.alias?.key);
    case 'DerivedTable': {
      const sql = translation.query(node.query, node.lateral ? scope : outer);
      // Before version 16, PostgreSQL requires an alias for every derived table.
      const alias = translation.names.column(node.alias?.key ?? `subquery_${node.at}`);
      return `${node.lateral ? 'LATERAL ' : ''}(${sql}) AS ${alias}${columnsFor(node.query, node.columns, scope)}`;
    }
    case 'TableFunction': {
      const { schema, name } = node.name;
      const args = node.args.map((arg) => scope.translate(arg));
      const isBuiltIn = !schema && !translation.registered.has(name.key);
      const isSeries = name.key === 'GENERATE_SERIES' && args.every((arg) => arg.type().family === 'integer');
      if (!isBuiltIn || !(isSeries || FROM_POSTGRES.test(name.key)) || node.definitions)
        refuse(`the table function ${name.text}`);
      const ordinality = node.ordinality ? ' WITH ORDINALITY' : '';
      return `${name.key.toLowerCase()}(${args.map(({ sql }) => sql).join(', ')})${ordinality}${correlation(node.alias?.key)}`;
    }
  }
}

/** Translates a table's name. In stored SQL only the tables of a WITH clause lack a schema. */
function tableName(name: Tree.QualifiedName, { translation, commonTables }: Scope): string {
  if (name.schema) return translation.names.qualified(translation.find(['table', 'view', 'synonym'], name));
  const { key } = name.name;
  const common =
    commonTables.find((it) => it === key) ?? commonTables.find((it) => it.toUpperCase() === key.toUpperCase());
  return translation.names.column(common ?? refuse(name.name.text));
}
