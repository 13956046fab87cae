// Grammar actions that build CREATE TABLE, column definitions and constraints, for ../rules/tables.ne.

import { fail, SqlState } from '../../runtime/types/errors.js';
import { BIGINT, INTEGER, SMALLINT } from '../../runtime/types/types.js';
import { syntaxError } from '../syntax-error.js';
import type * as T from '../tree/index.js';
import { isQuoted } from './names.js';
import { gather, option, type Option } from './options.js';

/** The part of CREATE TABLE that follows the table's name. */
type TableContent = Pick<T.CreateTable, 'columns' | 'constraints' | 'as' | 'onCommit'>;
type Constraint = T.ConstraintDefinition;

/** A column and the constraints written within its definition, or a LIKE clause. */
interface Column {
  readonly column: T.ColumnDefinition | T.LikeClause;
  readonly constraints: readonly Constraint[];
}

export function createTable(
  span: T.Span,
  tableKind: T.CreateTable['temporary'] | 'CACHED' | 'MEMORY' | 'TEXT',
  ifNotExists: boolean,
  name: T.QualifiedName,
  content: TableContent,
): T.CreateTable {
  const temporary = tableKind === 'CACHED' || tableKind === 'MEMORY' || tableKind === 'TEXT' ? undefined : tableKind;
  if (content.onCommit && !temporary) syntaxError('ON COMMIT is only for temporary tables', span.at);
  return {
    kind: 'CreateTable',
    name,
    ifNotExists,
    temporary,
    ...(tableKind === 'MEMORY' && { memory: true }),
    ...(tableKind === 'TEXT' && { text: true }),
    ...content,
    ...span,
  };
}

/** Builds the content of `CREATE TABLE t (…)`. Constraints on single columns join the table's own, in one list. */
export function elements(_: T.Span, elements: readonly (Column | Constraint)[], options: Option[]): TableContent {
  return {
    columns: elements.flatMap((element) => ('constraints' in element ? [element.column] : [])),
    constraints: elements.flatMap((element) => ('constraints' in element ? element.constraints : [element])),
    onCommit: gather<TableContent>(options).onCommit,
  };
}

const LIKE_PROPERTIES: readonly T.LikeProperty[] = [
  'COMMENTS',
  'CONSTRAINTS',
  'DEFAULTS',
  'GENERATED',
  'IDENTITY',
  'INDEXES',
];

/** Builds `LIKE table`. Of the options that cover a property, the last one decides. */
export function like(
  span: T.Span,
  table: T.QualifiedName,
  options: readonly { readonly verb: 'INCLUDING' | 'EXCLUDING'; readonly property: string }[],
): Column {
  const including = LIKE_PROPERTIES.filter(
    (wanted) => options.findLast(({ property }) => property === wanted || property === 'ALL')?.verb === 'INCLUDING',
  );
  return { column: { table, including, ...span }, constraints: [] };
}

/** Builds the content of `CREATE TABLE t AS query`. */
export function asQuery(
  _: T.Span,
  columns: T.Name[] | undefined,
  options: Option[],
  query: T.Query,
  data?: string,
): TableContent {
  const { onCommit } = gather<TableContent>(options);
  return { columns: [], constraints: [], onCommit, as: { columns, query, withData: data !== 'WITH NO DATA' } };
}

/** PostgreSQL's shorthands for an identity column. */
const SERIALS = new Map([
  ['SMALLSERIAL', SMALLINT],
  ['SERIAL', INTEGER],
  ['BIGSERIAL', BIGINT],
]);

/** Builds a column's definition from its type and its clauses, which may come in any order. */
export function column(
  span: T.Span,
  name: T.Name,
  type: T.TypeSpec | undefined,
  clauses: readonly (Option | Constraint)[],
): Column {
  // An option, such as DEFAULT or NOT NULL, sets one `field` of the definition. The other clauses are constraints.
  const options = clauses.filter((clause) => 'field' in clause);
  if (type?.kind === 'Named' && !type.isArray && !type.name.schema && !isQuoted(type.name.name)) {
    const serial = SERIALS.get(type.name.name.key);
    if (serial) {
      options.unshift(identity(type, false));
      type = { kind: 'BuiltIn', type: serial, at: type.at, end: type.end };
    }
  }
  // `gather` refuses a repeated clause. Saying NOT NULL twice is harmless, so only the first is passed on.
  const isNotNull = ({ field, value }: Option): boolean => field === 'notNull' && value === true;
  const notNull = options.find(isNotNull);
  const fields = gather<T.ColumnDefinition>(options.filter((clause) => clause === notNull || !isNotNull(clause)));
  if ([fields.default, fields.generated, fields.identity].filter(Boolean).length > 1) {
    fail(
      SqlState.CONFLICTING_COLUMN_DEFAULTS,
      `The column ${name.text} can have only one of a default, an identity and a generation`,
      name.at,
    );
  }
  const constraints = clauses
    .filter((clause): clause is Constraint => !('field' in clause))
    .map((own) => (own.type === 'CHECK' ? { ...own, column: name } : { ...own, column: name, columns: [name] }));
  return { column: { name, type, notNull: false, ...fields, ...span }, constraints };
}

/** Builds the clause `GENERATED … AS IDENTITY`. */
export function identity(span: T.Span, always: boolean, options: Option[] = []): Option {
  return option(span, 'identity', { ...gather<T.SequenceOptions>(options), always });
}

/** Builds a constraint. One that is written in a column's definition has no columns yet: `column` adds them. */
export function constraint(
  span: T.Span,
  name: T.QualifiedName | undefined,
  body: Constraint,
  traits: Option[],
): Constraint {
  const { deferrable, initiallyDeferred } = gather<Constraint>(traits);
  return { ...body, name, deferrable, initiallyDeferred, ...span };
}

type ForeignKey = Extract<Constraint, { type: 'FOREIGN KEY' }>;

/** Builds the REFERENCES part of a foreign key. */
export function references(
  _: T.Span,
  parent: T.QualifiedName,
  parentColumns: T.Name[] | undefined,
  options: Option[],
): Partial<ForeignKey> {
  const { onDelete = 'NO ACTION', onUpdate = 'NO ACTION', matchFull } = gather<ForeignKey>(options);
  return { type: 'FOREIGN KEY', parent, parentColumns, onDelete, onUpdate, matchFull };
}
