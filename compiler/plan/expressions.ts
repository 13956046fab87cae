// Builders of expression nodes, which work out each node's type and nullability, and `fingerprint`, which tells whether
// two expressions are the same. The binder and the optimizer build their expressions with these.

import {
  BOOLEAN,
  sameType,
  declaredTypeId,
  isExtended,
  typeToSql,
  type Operation,
  type SqlType,
  type Value,
} from '../../runtime/types/index.js';
import type { Column, Comparator, Constant, Expression, Plan, Subquery, Values } from './nodes.js';

export const NO_ARGS: readonly Expression[] = [];

export function constant(value: Value, type: SqlType): Constant {
  return { kind: 'Constant', args: NO_ARGS, type, nullable: value === null, value };
}

export const TRUE = constant(true, BOOLEAN);
export const FALSE = constant(false, BOOLEAN);
export const UNKNOWN = constant(null, BOOLEAN);

/** A single row without columns: the input of a SELECT that has no FROM. */
export const ONE_ROW: Values = { kind: 'Values', columns: [], rows: [[]] };

export const isOneRow = (plan: Plan): boolean =>
  plan.kind === 'Values' && plan.columns.length === 0 && plan.rows.length === 1;

/** Gives out the ids of a statement's columns and buffers. */
export class ColumnSource {
  private last = 0;

  nextId(): number {
    return ++this.last;
  }

  column(name: string, type: SqlType, nullable: boolean, qualifier?: string): Column {
    return { kind: 'Column', args: NO_ARGS, type, nullable, id: ++this.last, name, qualifier };
  }

  /** Makes a column that can hold an expression's value. */
  columnFor(value: Expression, name: string): Column {
    return this.column(name, value.type, value.nullable);
  }
}

const anyNullable = (args: readonly Expression[]): boolean => args.some((arg) => arg.nullable);

export function call(operation: Operation, args: readonly Expression[]): Extract<Expression, { kind: 'Call' }> {
  const nullable = operation.returnsNull === true || (operation.acceptsNull !== true && anyNullable(args));
  return { kind: 'Call', args, type: operation.result, nullable, operation };
}

/** Gives an expression another type that has the same representation, so that its value needs no conversion. */
export function retyped(node: Expression, type: SqlType): Expression {
  if (sameType(node.type, type)) return node;
  // A CHAR column must stay distinct from its value as a VARCHAR, which GROUP BY trims.
  const isSameColumn = node.kind === 'Column' && !(type.ignoresBlanks && !node.type.ignoresBlanks);
  if (isSameColumn || node.kind === 'Constant') return { ...node, type };
  // The type of a parameter or a call decides its range checks, so the node is wrapped in an identity function instead.
  return call(
    {
      name: 'same',
      params: [node.type],
      result: type,
      implementation: (value) => value,
      toSql: ([arg]) => arg,
      factor: 1,
    },
    [node],
  );
}

export function compare(operator: Comparator, left: Expression, right: Expression): Expression {
  const nullable = operator !== 'IS' && operator !== 'IS NOT' && (left.nullable || right.nullable);
  return { kind: 'Compare', args: [left, right], type: BOOLEAN, nullable, operator };
}

function connect(kind: 'And' | 'Or', operands: readonly Expression[]): Expression {
  if (operands.length === 1) return operands[0];
  if (operands.length === 0) return kind === 'And' ? TRUE : FALSE;
  const args = operands.flatMap((operand) => (operand.kind === kind ? operand.args : operand));
  return { kind, args, type: BOOLEAN, nullable: anyNullable(args) };
}

export const and = (operands: readonly Expression[]): Expression => connect('And', operands);
export const or = (operands: readonly Expression[]): Expression => connect('Or', operands);

export function not(operand: Expression): Expression {
  return { kind: 'Not', args: [operand], type: BOOLEAN, nullable: operand.nullable };
}

export function isNull(operand: Expression): Expression {
  return { kind: 'IsNull', args: [operand], type: BOOLEAN, nullable: false };
}

export function coalesce(args: readonly Expression[], type: SqlType): Expression {
  return { kind: 'Coalesce', args, type, nullable: args.every((arg) => arg.nullable) };
}

/** Builds a CASE from `[condition, result, condition, result, …, elseResult]`. */
export function caseWhen(args: readonly Expression[], type: SqlType): Expression {
  const nullable = args.some((arg, at) => arg.nullable && (at % 2 === 1 || at === args.length - 1));
  return { kind: 'Case', args, type, nullable };
}

/** Builds an expression that evaluates each value once, and lets `body` read it as the matching column. */
export function letIn(columns: readonly Column[], values: readonly Expression[], body: Expression): Expression {
  if (columns.length === 0) return body;
  return { kind: 'Let', args: [...values, body], type: body.type, nullable: body.nullable, columns };
}

export function exists(plan: Plan): Subquery {
  return { kind: 'Subquery', form: 'exists', args: NO_ARGS, type: BOOLEAN, nullable: false, plan };
}

export function scalar(plan: Plan, value: Expression): Subquery {
  return { kind: 'Subquery', form: 'scalar', args: [value], type: value.type, nullable: true, plan };
}

/** Splits a predicate into its terms: the operands of its AND. An absent or TRUE predicate has none. */
export function conjuncts(predicate: Expression | undefined): readonly Expression[] {
  if (!predicate || (predicate.kind === 'Constant' && predicate.value === true)) return NO_ARGS;
  return predicate.kind === 'And' ? predicate.args : [predicate];
}

/** Joins terms with AND. Returns `undefined` for no terms, as a join without a condition has it. */
export function conjunction(predicates: readonly Expression[]): Expression | undefined {
  return predicates.length === 0 ? undefined : and(predicates);
}

export function filter(input: Plan, predicates: readonly Expression[]): Plan {
  return predicates.length === 0 ? input : { kind: 'Filter', input, predicate: and(predicates) };
}

/** The operator to use when the sides are swapped: `a < b` is `b > a`. */
export const MIRRORED: Readonly<Record<Comparator, Comparator>> = {
  '=': '=',
  '<>': '<>',
  '<': '>',
  '<=': '>=',
  '>': '<',
  '>=': '<=',
  IS: 'IS',
  'IS NOT': 'IS NOT',
};

/** The operator that gives the opposite result: `NOT (a < b)` is `a >= b`. */
export const NEGATED: Readonly<Record<Comparator, Comparator>> = {
  '=': '<>',
  '<>': '=',
  '<': '>=',
  '<=': '>',
  '>': '<=',
  '>=': '<',
  IS: 'IS NOT',
  'IS NOT': 'IS',
};

const prints = new WeakMap<object, string>();
let identities = 0;

/** Returns a fingerprint that no other node has, for a subquery or a volatile call. */
function identityOf(node: object): string {
  if (!prints.has(node)) prints.set(node, `@${++identities}`);
  return prints.get(node)!;
}

/** A type's name is not enough to tell it apart, since enums in two schemas can share one. */
const typeKey = (type: SqlType): string => `${typeToSql(type)}#${declaredTypeId(type) ?? ''}:`;

/** Returns a key for an expression. Two expressions with the same key always have the same value. */
export function fingerprint(node: Expression): string {
  switch (node.kind) {
    case 'Column':
      return `#${node.id}`;
    case 'Constant': {
      const value = typeof node.value === 'string' ? JSON.stringify(node.value) : node.value;
      return `${isExtended(node.type) ? typeKey(node.type) : node.type.name}${node.type.scale}:${value}`;
    }
    case 'Parameter':
      return `?${node.index}${node.fit}${typeKey(node.type)}${node.type.scale}`;
    case 'Input':
      return `$${node.position}`;
    case 'Subquery':
      return identityOf(node);
    case 'Host':
      return node.member === 'now' || node.member === 'transactionStart'
        ? `${node.member} ${node.type.name}`
        : identityOf(node);
    default: {
      let print = prints.get(node);
      if (print === undefined) {
        print = `${headOf(node)}(${node.args.map(fingerprint).join()})`;
        prints.set(node, print);
      }
      return print;
    }
  }
}

function headOf(node: Expression): string {
  if (node.kind === 'Compare') return node.operator;
  if (node.kind === 'InSet') return `in ${JSON.stringify(node.values.map(String))}`;
  if (node.kind === 'Let') return `let ${node.columns.map((column) => column.id).join()}`;
  if (node.kind !== 'Call') return node.kind;
  const { operation } = node;
  if (operation.volatile) return identityOf(node);
  return `${operation.name} ${operation.toSql(node.args.map(() => '_'))} ${typeKey(node.type)}${node.type.scale}`;
}

/** Returns a subquery's expressions over its own rows. Those of an `in` are followed by as many over the outer row. */
export function itemsOf({ form, args }: Subquery): readonly Expression[] {
  return form === 'in' ? args.slice(0, args.length / 2) : args;
}

/** Builds `(values) IN (SELECT items FROM plan)`, for an uncorrelated plan. */
export function inRows(values: readonly Expression[], items: readonly Expression[], plan: Plan): Subquery {
  const args = [...items, ...values];
  return { kind: 'Subquery', form: 'in', args, type: BOOLEAN, nullable: anyNullable(args), plan };
}

/** The operands in which an expression is strict: if any of them is NULL, so is the expression. */
export function strictOperandsOf(node: Expression): readonly Expression[] {
  switch (node.kind) {
    case 'Call':
      return node.operation.acceptsNull ? NO_ARGS : node.args;
    case 'Compare':
      return node.operator === 'IS' || node.operator === 'IS NOT' ? NO_ARGS : node.args;
    case 'Not':
    case 'InSet':
      return [node.args[0]];
    default:
      return NO_ARGS;
  }
}
