// Binds PostgreSQL's sequence functions: NEXTVAL, CURRVAL, SETVAL, LASTVAL and PG_GET_SERIAL_SEQUENCE. They name a
// sequence in a string, which is resolved now, so that the statement depends on it as on any other name. The counter of
// an identity column goes by PostgreSQL's name for its sequence, `table_column_seq`. Called by calls.ts.

import { quoteName } from '../../grammar/index.js';
import type * as Tree from '../../grammar/index.js';
import {
  describe,
  OWNER,
  type ColumnDescriptor,
  type Named,
  type SequenceDescriptor,
  type TableDescriptor,
} from '../../runtime/catalog/descriptors.js';
import { ruleOf, type CounterRule } from '../../runtime/storage/counters.js';
import { fail, SqlState } from '../../runtime/types/errors.js';
import { BIGINT, BOOLEAN, isCharacter, TEXT, valueToSql } from '../../runtime/types/index.js';
import { constant, NO_ARGS, TRUE } from '../plan/expressions.js';
import type { Expression, HostValue } from '../plan/nodes.js';
import type { Context } from './context.js';
import { convert, tryConvert } from './conversions.js';
import { asWritten, columnNamed, findNamed } from './names.js';
import { isVisibleTo } from './privileges.js';
import type { Resolver } from './resolver.js';
import type { Scope } from './scope.js';

interface IdentityColumn {
  readonly table: TableDescriptor;
  readonly column: ColumnDescriptor;
}

const NULL = constant(null, BIGINT);
const NAME_PART = '\\s*("(?:[^"]|"")+"|[^\\s".]+)\\s*';
const QUALIFIED_NAME = new RegExp(`^(?:${NAME_PART}\\.)?${NAME_PART}$`);

/** Reads a possibly qualified name from a string. `span` is the string's place, for errors. */
function parseName(text: string, { at, end }: Tree.Span): Tree.QualifiedName {
  const [, schema, name] = QUALIFIED_NAME.exec(text) ?? fail(SqlState.SYNTAX_ERROR, `'${text}' is not a name`, at);
  const partOf = (part: string): Tree.Name => {
    const unquoted = part[0] === '"' ? part.slice(1, -1).replaceAll('""', '"') : undefined;
    return { text: unquoted ?? part, key: unquoted ?? part.toUpperCase(), at, end };
  };
  return { schema: schema ? partOf(schema) : undefined, name: partOf(name), at, end };
}

/** Finds the identity column whose sequence would have this name in PostgreSQL. */
export function findIdentity(resolver: Resolver, qualified: Tree.QualifiedName): IdentityColumn | undefined {
  const { name } = qualified;
  if (!name.key.toUpperCase().endsWith('_SEQ')) return undefined;
  const stem = name.key.slice(0, -'_SEQ'.length);
  for (let at = stem.indexOf('_', 1); at >= 0; at = stem.indexOf('_', at + 1)) {
    const table = resolver.find('relation', { ...qualified, name: { ...name, key: stem.slice(0, at) } });
    if (table?.kind !== 'table') continue;
    const column = findNamed(table.columns, stem.slice(at + 1));
    if (column?.identity) return { table, column };
  }
  return undefined;
}

/** Strips the casts of `'name'::regclass` and `('name'::text)::regclass`. */
function withoutRegclass(node: Tree.Expression): Tree.Expression {
  if (node.kind !== 'Cast' || node.type.kind !== 'Named') return node;
  return node.type.name.name.key.toUpperCase() === 'REGCLASS' ? node.operand : node;
}

/** The string that an argument gives, or null. For a parameter it is null, and each value gets a plan of its own. */
function textOf(node: Tree.Expression, scope: Scope): string | null {
  const value = scope.bind(withoutRegclass(node), TEXT);
  if (value.kind === 'Parameter') {
    scope.context.binding.unitParameters.push(value.index);
    return null;
  }
  if (value.kind === 'Constant' && (value.value === null || isCharacter(value.type)))
    return value.value as string | null;
  return fail(SqlState.FEATURE_NOT_SUPPORTED, 'This name must be a string literal or a parameter', node.at);
}

function requireArguments({ name, args, at }: Tree.Call, ...counts: number[]): void {
  if (!counts.includes(args.length))
    fail(SqlState.WRONG_ARGUMENT_COUNT, `${asWritten(name)} takes ${counts.join(' or ')} arguments`, at);
}

/** A stored text could not follow the renaming of the table or column from which such a name is made. */
function refuseInDefinition({ recording }: Context, at: number): void {
  if (recording)
    fail(SqlState.FEATURE_NOT_SUPPORTED, "A stored definition cannot name an identity column's sequence", at);
}

/** Resolves the arguments of PG_GET_SERIAL_SEQUENCE. The column's name is taken as it is, without quotes. */
function serialColumn(node: Tree.Call, scope: Scope): IdentityColumn | undefined {
  const { context } = scope;
  requireArguments(node, 2);
  refuseInDefinition(context, node.at);
  const [tableName, columnName] = node.args.map((arg) => textOf(arg, scope));
  if (tableName === null || columnName === null) return undefined;
  const { relation } = context.resolver.relation(parseName(tableName, node.args[0]));
  const isVisible = ({ slot }: ColumnDescriptor) =>
    isVisibleTo(context.binding.recorder, context.actor, relation, slot);
  if (!isVisibleTo(context.binding.recorder, context.actor, relation))
    context.require(relation, 'SELECT', 'any', node.at);
  const column = columnNamed(
    relation,
    { key: columnName, text: columnName, at: node.args[1].at, end: node.end },
    isVisible,
  );
  return relation.kind === 'table' && column.identity ? { table: relation, column } : undefined;
}

function bindSerialSequence(node: Tree.Call, scope: Scope): Expression {
  const found = serialColumn(node, scope);
  if (!found) return constant(null, TEXT);
  const { table, column } = found;
  const spelled = ({ name, label }: Named): string =>
    label.toUpperCase() === name && /^[a-z_]\w*$/i.test(label) ? label : quoteName(label);
  const name = { name: `${table.name}_${column.name}_SEQ`, label: `${table.label}_${column.label}_seq` };
  return constant(`${spelled({ name: table.schema, label: table.schema })}.${spelled(name)}`, TEXT);
}

/** Finds the sequence or identity column that a function's first argument names, or `undefined` for NULL. */
function findCounter(argument: Tree.Expression, scope: Scope): SequenceDescriptor | IdentityColumn | undefined {
  const { context } = scope;
  const node = withoutRegclass(argument);
  if (node.kind === 'Call' && node.name.name.key === 'PG_GET_SERIAL_SEQUENCE') return serialColumn(node, scope);
  const text = textOf(node, scope);
  if (text === null) return undefined;
  const name = parseName(text, argument);
  const sequence = context.resolver.find<SequenceDescriptor>('sequence', name);
  if (sequence) {
    const qualified = `${quoteName(sequence.schema)}.${quoteName(sequence.name)}`;
    context.recording?.use(sequence.id);
    context.recording?.edit(name, valueToSql(qualified, TEXT));
    return sequence;
  }
  const identity = findIdentity(context.resolver, name);
  if (identity) refuseInDefinition(context, name.at);
  return identity ?? context.resolver.missing('sequence', name, SqlState.UNDEFINED_OBJECT, 'sequence');
}

/** Resolves a function's first argument, and checks the privilege. Only an owner may set a counter. */
function counterOf({ args: [argument] }: Tree.Call, scope: Scope, isSet = false): CounterRule | undefined {
  const { context } = scope;
  if (context.recording) context.recording.varies = true;
  const found = findCounter(argument, scope);
  if (!found) return undefined;
  const object = 'table' in found ? found.table : found;
  const { user } = context.actor;
  if (isSet && user !== OWNER && user !== object.owner)
    fail(SqlState.NOT_OBJECT_OWNER, `User ${user} is not the owner of ${describe(object)}`, argument.at);
  context.require(object, 'table' in found ? 'INSERT' : 'USAGE', undefined, argument.at);
  if (!('table' in found)) return ruleOf(found.counter, `Sequence ${found.label}`);
  return ruleOf(found.column.identity!, `Identity column ${found.column.label} of ${found.table.label}`);
}

function hostCall(member: HostValue['member'], argument: CounterRule | undefined, args = NO_ARGS): Expression {
  return { kind: 'Host', member, args, type: BIGINT, nullable: args.some((arg) => arg.nullable), argument };
}

function bindNextval(node: Tree.Call, scope: Scope): Expression {
  requireArguments(node, 1);
  scope.context.binding.drawsValues = true;
  const rule = counterOf(node, scope);
  return rule ? hostCall('nextValue', rule) : NULL;
}

function bindCurrval(node: Tree.Call, scope: Scope): Expression {
  requireArguments(node, 1);
  const rule = counterOf(node, scope);
  return rule ? hostCall('currentValue', rule) : NULL;
}

function bindLastval(node: Tree.Call, { context }: Scope): Expression {
  requireArguments(node, 0);
  if (context.recording) context.recording.varies = true;
  return hostCall('lastValue', undefined);
}

function bindSetval(node: Tree.Call, scope: Scope): Expression {
  const { context } = scope;
  requireArguments(node, 2, 3);
  context.binding.drawsValues = true;
  const rule = counterOf(node, scope, true);
  const [, given, flag] = node.args;
  const bound = scope.bind(given, BIGINT);
  const value = tryConvert(bound, BIGINT, 'assign', context) ?? convert(bound, BIGINT, context, given.at);
  const isCalled = flag ? convert(scope.bind(flag, BOOLEAN), BOOLEAN, context, flag.at) : TRUE;
  return rule ? hostCall('setValue', rule, [value, isCalled]) : NULL;
}

/** The binder of each sequence function, by its name. */
export const SEQUENCE_FUNCTIONS: ReadonlyMap<string, (node: Tree.Call, scope: Scope) => Expression> = new Map([
  ['NEXTVAL', bindNextval],
  ['CURRVAL', bindCurrval],
  ['LASTVAL', bindLastval],
  ['SETVAL', bindSetval],
  ['PG_GET_SERIAL_SEQUENCE', bindSerialSequence],
]);
