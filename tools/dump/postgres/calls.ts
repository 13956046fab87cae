// Translates a function call to PostgreSQL with its clauses: DISTINCT, ORDER BY, FILTER and OVER. The table of which
// function becomes which is in functions.ts.
import type { QueryTree as Tree } from '../../../engine/index.js';
import { quoteText } from '../source.js';
import { collated } from './conversions.js';
import { ruleFor } from './functions.js';
import { MAX_ARGUMENTS } from './limits.js';
import { refuse, type Scope, type Value } from './scope.js';

const ORDERED_SET = /^(PERCENTILE_CONT|PERCENTILE_DISC|MODE)$/;

/** Translates a call of a built-in function, and refuses a user's function. */
export function call(node: Tree.Call, type: Value['type'], scope: Scope): string {
  const name = node.name.name.key.toUpperCase();
  // In the SQL that the catalog stores, the name of a stored routine always has its schema.
  const { schema } = node.name;
  const isUserDefined = schema ? schema.key !== 'SYSFUN' : scope.translation.registered.has(name);
  if (!isUserDefined && (name === 'NEXTVAL' || name === 'CURRVAL')) return sequenceCall(name, node, scope);
  const rule = (!isUserDefined && ruleFor(name)) || refuse(`the function ${node.name.name.text}`);
  // The other functions of any number of arguments, such as COALESCE, are syntax in PostgreSQL, and have no limit.
  if (/^CONCAT|_BUILD_/.test(name) && node.args.length > MAX_ARGUMENTS) {
    refuse(`a call with more than ${MAX_ARGUMENTS} arguments`);
  }
  const args = node.args.map((arg) => scope.translate(arg));
  const apply = (target: string, ...list: string[]): string => {
    // With DISTINCT, PostgreSQL requires the sort key to be an argument, so the argument needs the same collation.
    if (node.distinct && node.orderBy?.length) list[0] = collated(list[0], args[0].type());
    const inner = `${node.distinct ? 'DISTINCT ' : ''}${node.star ? '*' : list.join(', ')}`;
    const filter = node.filter ? ` FILTER (WHERE ${scope.translate(node.filter).sql})` : '';
    const order = orderBy(node.orderBy ?? [], scope);
    const windowClause = node.over ? ` OVER ${over(node.over, scope)}` : '';
    if (ORDERED_SET.test(name)) return `${target}(${inner}) WITHIN GROUP (${order})${filter}`;
    if (name === 'MEDIAN') {
      if (node.distinct || node.over) refuse('this MEDIAN');
      return `percentile_cont(0.5) WITHIN GROUP (ORDER BY ${list[0]})${filter}`;
    }
    return `${target}(${inner}${order && ` ${order}`})${filter}${windowClause}`;
  };
  return rule({ name, args, type: type(), scope, apply });
}

/** Translates NEXTVAL or CURRVAL. In stored SQL, the argument is always of the form `'"SCHEMA"."NAME"'`. */
function sequenceCall(name: string, node: Tree.Call, scope: Scope): string {
  const { translation } = scope;
  const [argument] = node.args;
  const text = argument.kind === 'Literal' && argument.form === 'string' ? argument.text : '';
  const parts = /^"((?:[^"]|"")+)"\."((?:[^"]|"")+)"$/.exec(text) ?? refuse(scope.textOf(node));
  const [schema, sequence] = [parts[1], parts[2]].map((part) => {
    const key = part.replaceAll('""', '"');
    return { key, text: key, at: argument.at, end: argument.end };
  });
  const found = translation.find(['sequence'], { schema, name: sequence, at: argument.at, end: argument.end });
  translation.isImmutable = false;
  return `${name.toLowerCase()}(${quoteText(translation.names.qualified(found))})`;
}

/** Appends an ORDER BY item's direction and NULLS clause to its translated expression. */
export function sortKey(sql: string, { descending, nulls }: Tree.OrderItem): string {
  return `${sql}${descending ? ' DESC' : ''}${nulls ? ` NULLS ${nulls}` : ''}`;
}

/** Translates an expression that is sorted by, with Bowler's collation if it is text. */
export function sortValue(node: Tree.Expression, scope: Scope): string {
  const { sql, type } = scope.translate(node);
  return collated(sql, type());
}

function orderBy(items: readonly Tree.OrderItem[], scope: Scope): string {
  if (items.length === 0) return '';
  return `ORDER BY ${items.map((item) => sortKey(sortValue(item.expression, scope), item)).join(', ')}`;
}

function over(spec: Tree.WindowSpec, scope: Scope): string {
  // A bare window name goes without parentheses: PostgreSQL refuses `OVER (w)` if `w` has a frame.
  const isName = spec.base && !spec.frame && spec.orderBy.length + spec.partitionBy.length === 0;
  return isName ? scope.translation.names.column(spec.base.key) : window(spec, scope);
}

/** Translates a window specification, parentheses included. */
export function window({ base, partitionBy, orderBy: order, frame }: Tree.WindowSpec, scope: Scope): string {
  const bound = ({ side, offset }: Tree.FrameBound): string =>
    side === 'CURRENT' ? 'CURRENT ROW' : `${offset ? scope.translate(offset).sql : 'UNBOUNDED'} ${side}`;
  const hasDistance = frame?.unit === 'RANGE' && (frame.start.offset ?? frame.end.offset) !== undefined;
  if (hasDistance && (order.length === 0 || scope.translate(order[0].expression).type().family === 'datetime')) {
    refuse('this RANGE frame');
  }
  const parts = [
    base && scope.translation.names.column(base.key),
    partitionBy.length > 0 && `PARTITION BY ${partitionBy.map((key) => scope.translate(key).sql).join(', ')}`,
    orderBy(order, scope),
    frame && `${frame.unit} BETWEEN ${bound(frame.start)} AND ${bound(frame.end)}`,
    frame?.exclude && `EXCLUDE ${frame.exclude}`,
  ];
  return `(${parts.filter(Boolean).join(' ')})`;
}
