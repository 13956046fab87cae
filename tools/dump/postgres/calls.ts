import type { QueryTree as Tree } from '../../../engine/index.js';
import { ordered } from './conversions.js';
import { rules } from './functions.js';
import { refuse, type Scope, type Value } from './scope.js';

export function call(node: Tree.Call, type: Value['type'], scope: Scope): string {
  const name = node.name.name.key.toUpperCase();
  // Stored text has a schema before every stored routine.
  const isOwn = node.name.schema !== undefined || scope.translation.registered.has(name);
  const rule = (!isOwn && rules.get(name)) || refuse(`the function ${node.name.name.text}`);
  const args = node.args.map((arg) => scope.translate(arg));
  const apply = (target: string, ...list: string[]): string => {
    // With DISTINCT, PostgreSQL sorts only by the very arguments.
    if (node.distinct && node.orderBy?.length) list[0] = ordered(list[0], args[0].type());
    const inner = `${node.distinct ? 'DISTINCT ' : ''}${node.star ? '*' : list.join(', ')}`;
    const filter = node.filter ? ` FILTER (WHERE ${scope.translate(node.filter).sql})` : '';
    const order = orderBy(node.orderBy ?? [], scope);
    return `${target}(${inner}${order && ` ${order}`})${filter}${node.over ? ` OVER ${over(node.over, scope)}` : ''}`;
  };
  return rule({ name, args, type: type(), scope, apply });
}

export function sortKey(sql: string, { descending, nulls }: Tree.OrderItem): string {
  return `${sql}${descending ? ' DESC' : ''}${nulls ? ` NULLS ${nulls}` : ''}`;
}

export function sortValue(node: Tree.Expression, scope: Scope): string {
  const { sql, type } = scope.translate(node);
  return ordered(sql, type());
}

function orderBy(items: readonly Tree.OrderItem[], scope: Scope): string {
  if (items.length === 0) return '';
  return `ORDER BY ${items.map((item) => sortKey(sortValue(item.expression, scope), item)).join(', ')}`;
}

function over(spec: Tree.WindowSpec, scope: Scope): string {
  // In parentheses, the name of a window with a frame is refused.
  const isName = spec.base && !spec.frame && spec.orderBy.length + spec.partitionBy.length === 0;
  return isName ? scope.translation.names.column(spec.base.key) : window(spec, scope);
}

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
  ];
  return `(${parts.filter(Boolean).join(' ')})`;
}
