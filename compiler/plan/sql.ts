// Spells bound expressions as SQL for EXPLAIN (see describe.ts). The text is for people: long lists and values are cut
// short, so it cannot be parsed again.

import type { CounterRule } from '../../runtime/storage/counters.js';
import { valueToSql } from '../../runtime/types/index.js';
import type { Comparator, Expression, SortKey, Subquery } from './nodes.js';

const MAX_LIST_LENGTH = 12;
const MAX_VALUE_LENGTH = 80;
const SPELLED_OPERATORS: Partial<Record<Comparator, string>> = {
  IS: 'IS NOT DISTINCT FROM',
  'IS NOT': 'IS DISTINCT FROM',
};

/** Spells the first items of a list, and says how many more there are. */
export function listOf<Item>(items: readonly Item[], spell: (item: Item) => string, separator = ', '): string {
  const shown = items.slice(0, MAX_LIST_LENGTH).map(spell);
  return [...shown, ...(items.length > MAX_LIST_LENGTH ? [`… ${items.length - MAX_LIST_LENGTH} more`] : [])].join(
    separator,
  );
}

const shortened = (text: string): string =>
  text.length > MAX_VALUE_LENGTH ? `${text.slice(0, MAX_VALUE_LENGTH)}…` : text;

/** Spells the expressions of one plan. `qualifies` says which column names need their table's name in front. */
export class SqlWriter {
  /** The subqueries met so far. The text calls each by its number, and EXPLAIN shows its plan below the operator. */
  readonly subqueries: Subquery[] = [];
  /** What to call a column that has no name of its own, such as an aggregate's. */
  readonly names = new Map<number, string>();
  private readonly qualifies: (name: string) => boolean;

  private readonly parameterNames: readonly string[] | undefined;

  constructor(qualifies: (name: string) => boolean, parameterNames?: readonly string[]) {
    this.parameterNames = parameterNames;
    this.qualifies = qualifies;
  }

  readonly write = (node: Expression): string => {
    const { args } = node;
    const operand = (arg: Expression): string =>
      /** Whether an expression needs parentheses as an operand. */
      isCompound(arg) || isInfix(arg) ? `(${this.write(arg)})` : this.write(arg);
    switch (node.kind) {
      case 'Column':
        return (
          this.names.get(node.id) ??
          (node.qualifier && this.qualifies(node.name) ? `${node.qualifier}.${node.name}` : node.name)
        );
      case 'Constant':
        return shortened(valueToSql(node.value, node.type));
      case 'Parameter':
        return this.parameterNames ? `:${this.parameterNames[node.index]}` : `$${node.index + 1}`;
      case 'Input':
        return node.sample === undefined ? node.name : shortened(valueToSql(node.sample, node.type));
      case 'Call': {
        const text = node.operation.toSql(node.operation.factor === 1 ? [this.write(args[0])] : args.map(operand));
        return isInfix(node) && node.operation.factor !== 1 ? text.slice(1, -1) : text;
      }
      case 'Compare': {
        const operator = SPELLED_OPERATORS[node.operator] ?? node.operator;
        return args.map((arg) => (isCompound(arg) ? operand(arg) : this.write(arg))).join(` ${operator} `);
      }
      case 'And':
      case 'Or':
        return listOf(
          args,
          (arg) => (arg.kind === 'And' || arg.kind === 'Or' ? operand(arg) : this.write(arg)),
          ` ${node.kind.toUpperCase()} `,
        );
      case 'Not':
        return args[0].kind === 'IsNull' ? `${operand(args[0].args[0])} IS NOT NULL` : `NOT ${operand(args[0])}`;
      case 'IsNull':
        return `${operand(args[0])} IS NULL`;
      case 'Tentative':
        return `TENTATIVELY(${this.write(args[0])})`;
      case 'Coalesce':
        return `COALESCE(${listOf(args, this.write)})`;
      case 'InSet': {
        const items = [
          listOf(node.values, (value) => shortened(valueToSql(value, args[0].type))),
          listOf(args.slice(1), this.write),
        ];
        return `${operand(args[0])} IN (${items.filter(Boolean).join(', ')})`;
      }
      case 'Case': {
        const starts = args.flatMap((_, at) => (at % 2 === 0 && at + 1 < args.length ? at : []));
        const when = (at: number): string => `WHEN ${this.write(args[at])} THEN ${this.write(args[at + 1])}`;
        return `CASE ${listOf(starts, when, ' ')} ELSE ${this.write(args[args.length - 1])} END`;
      }
      case 'Let':
        node.columns.forEach((column, at) => this.names.set(column.id, shortened(operand(args[at]))));
        return this.write(args[args.length - 1]);
      case 'Subquery': {
        const name = `subquery ${this.subqueries.push(node)}`;
        if (node.form === 'in') {
          const values = args.slice(args.length / 2).map(operand);
          return values.length > 1 ? `(${values.join(', ')}) IN (${name})` : `${values[0]} IN (${name})`;
        }
        if (node.form === 'any') return `ANY (${name})`;
        return node.form === 'exists' ? `EXISTS (${name})` : `(${name})`;
      }
      case 'Host':
        if (node.member === 'now') return 'CURRENT_TIMESTAMP';
        if (node.member === 'transactionStart') return 'TRANSACTION_TIMESTAMP()';
        if (node.member === 'lastValue') return 'LASTVAL()';
        if (node.member === 'currentValue' || node.member === 'setValue') {
          const parts = [(node.argument as CounterRule).label, ...args.map(this.write)];
          return `${node.member === 'setValue' ? 'SETVAL' : 'CURRVAL'}(${parts.join(', ')})`;
        }
        if (node.member === 'lastIdentity') return 'IDENTITY_VAL_LOCAL()';
        return typeof node.argument === 'string'
          ? `CURRENT OF ${node.argument}`
          : `NEXT VALUE FOR ${node.argument!.label}`;
    }
  };

  readonly sortKey = ({ value, descending, nullsFirst }: SortKey): string => {
    const key = this.write(value) + (descending ? ' DESC' : '');
    // By default NULL sorts as the greatest value.
    if (nullsFirst === descending) return key;
    return key + (nullsFirst ? ' NULLS FIRST' : ' NULLS LAST');
  };
}

/**
 * Whether an expression is an infix operator, whose `toSql` puts it in parentheses. A `factor` of 1 marks a cast that
 * changes no value, and is not shown.
 */
function isInfix(node: Expression): boolean {
  if (node.kind !== 'Call') return false;
  return node.operation.factor === 1 ? isInfix(node.args[0]) : node.operation.infix !== undefined;
}

function isCompound(node: Expression): boolean {
  return (
    node.kind === 'And' ||
    node.kind === 'Or' ||
    node.kind === 'Compare' ||
    node.kind === 'IsNull' ||
    node.kind === 'InSet'
  );
}
