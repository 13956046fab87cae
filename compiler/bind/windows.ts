// Binds window functions, such as `SUM(x) OVER (PARTITION BY a ORDER BY b ROWS 2 PRECEDING)`: named windows, the
// function, and its frame. Each call is replaced by a column that a Window operator computes. select.ts makes one
// Windows object for each SELECT, and puts its operators into the plan.

import type * as Tree from '../../grammar/index.js';
import { fail, SqlState } from '../../runtime/types/errors.js';
import {
  aggregateOverWindow,
  resolveWindowFunction,
  windowFunctionNames,
  type FrameEdge,
} from '../../runtime/execution/operators/window.js';
import { aggregateNames } from '../../runtime/functions/aggregates.js';
import { BIGINT, isInteger, isNumeric, typeToSql, type SqlType } from '../../runtime/types/index.js';
import { constant, fingerprint, ONE_ROW } from '../plan/expressions.js';
import type { Expression, SortKey, Window, WindowCall } from '../plan/nodes.js';
import { referencesOf } from '../plan/properties.js';
import { resolveAggregateCall } from './aggregates.js';
import { asSortKey } from './comparison-keys.js';
import { findFunction } from './function-lookup.js';
import { convert, requireOrderable, inferType, settled, unifiedType } from './conversions.js';
import { matching, asWritten } from './names.js';
import type { Scope } from './scope.js';
import { requireDistinctNames, sortKey } from './selections.js';
import { withArticle } from '../../runtime/types/wording.js';
import { bindIntervalFrame, fixedLengthOf } from './time-frames.js';

/** The kinds of frame bound, from first to last. A frame's start must not come after its end. */
const EDGES: readonly FrameEdge[] = [
  'UNBOUNDED PRECEDING',
  'PRECEDING',
  'CURRENT ROW',
  'FOLLOWING',
  'UNBOUNDED FOLLOWING',
];
/** The microseconds in one unit of each type's representation: a day, a second, a microsecond. */
const MICROS_PER_UNIT: Readonly<Record<string, number>> = { DATE: 864e8, TIME: 1e6, TIMESTAMP: 1 };

/** Runs `bind` with window functions forbidden. GROUPING stays allowed, since windows see the rows after grouping. */
function withoutNestedWindows<Bound>(scope: Scope, bind: () => Bound): Bound {
  const outer = scope.bindWindowOrGrouping!;
  scope.bindWindowOrGrouping = (call) =>
    call.over
      ? fail(SqlState.MISPLACED_AGGREGATE_OR_WINDOW, 'A window function cannot stand inside another', call.at)
      : outer(call);
  const bound = bind();
  scope.bindWindowOrGrouping = outer;
  return bound;
}

/** A key that is equal for two calls of built-in functions that compute the same value over one window. */
function signature(call: Omit<WindowCall, 'column'>): string {
  const parts = [call.filter, call.startOffset, call.endOffset, call.rangeKey, ...call.args];
  const { name, result } = call.function;
  return JSON.stringify([name, typeToSql(result), call.frame, parts.map((part) => part && fingerprint(part))]);
}

/** The window functions of one SELECT. Those with the same partition and order share an operator. */
export class Windows {
  private readonly windows = new Map<string, Window>();
  /** The result columns of the calls so far, by window and signature. */
  private readonly known = new Map<string, Expression>();
  private readonly named: Tree.Select['windows'];
  private readonly scope: Scope;

  constructor(named: Tree.Select['windows'], scope: Scope) {
    requireDistinctNames(
      named.map((window) => window.name),
      SqlState.DUPLICATE_WINDOW,
    );
    this.named = named;
    this.scope = scope;
  }

  /** The Window operators. Their inputs are placeholders, which the caller replaces. */
  get operators(): Window[] {
    return [...this.windows.values()];
  }

  /** Binds a call with an OVER clause, and returns the column that holds its result. */
  bind(node: Tree.Call): Expression {
    const { scope } = this;
    const { context } = scope;
    const spec = this.complete(node.over!, this.named);
    return withoutNestedWindows(scope, () => {
      const partitionBy = spec.partitionBy.map((item) =>
        asSortKey(requireOrderable(settled(scope.bind(item), context), item.at)),
      );
      const orderBy = spec.orderBy.map((item) => sortKey(item, scope.bind(item.expression), context));
      const call = { ...this.bindFunction(node), ...this.bindFrame(spec, orderBy) };
      const key = [
        ...partitionBy.map(fingerprint),
        '|',
        ...orderBy.flatMap((item) => [fingerprint(item.value), item.descending, item.nullsFirst]),
      ].join();
      // Equal calls share one column, by which DISTINCT and DISTINCT ON match them with the keys of ORDER BY.
      const callKey = `${key} ${signature(call)}`;
      const isShared = !call.callsUserCode && !node.orderBy?.length;
      const same = isShared && this.known.get(callKey);
      if (same) return same;
      const { name, result, nullable } = call.function;
      const column = context.columns.column(name.toLowerCase(), result, nullable);
      if (isShared) this.known.set(callKey, column);
      const calls = [...(this.windows.get(key)?.calls ?? []), { ...call, column }];
      this.windows.set(key, { kind: 'Window', input: ONE_ROW, partitionBy, orderBy, calls });
      return column;
    });
  }

  /** Merges a window with the named one that it extends. That is removed from `known`, so a cycle is an error. */
  private complete(spec: Tree.WindowSpec, known: Tree.Select['windows']): Tree.WindowSpec {
    if (!spec.base) return spec;
    const [found] = matching(known, spec.base.key, (window) => window.name.key);
    if (!found) fail(SqlState.INVALID_WINDOW_REFERENCE, `There is no window ${spec.base.text}`, spec.base.at);
    const base = this.complete(
      found.spec,
      known.filter((window) => window !== found),
    );
    if (spec.partitionBy.length > 0 || (spec.orderBy.length > 0 && base.orderBy.length > 0)) {
      fail(
        SqlState.INVALID_WINDOW_REFERENCE,
        `The partition or order of window ${spec.base.text} cannot be replaced`,
        spec.at,
      );
    }
    const orderBy = spec.orderBy.length > 0 ? spec.orderBy : base.orderBy;
    return { ...spec, partitionBy: base.partitionBy, orderBy, frame: spec.frame ?? base.frame };
  }

  private bindFunction(node: Tree.Call): Pick<WindowCall, 'function' | 'args' | 'filter' | 'callsUserCode'> {
    const { scope } = this;
    const name = node.name.name.key.toUpperCase();
    if (node.distinct) fail(SqlState.FEATURE_NOT_SUPPORTED, 'DISTINCT is not supported in a window function', node.at);
    const routine = findFunction(node.name, scope.context);
    if (routine ? routine.kind === 'aggregate' : aggregateNames.includes(name)) {
      const { aggregation, args, filter } = resolveAggregateCall(node, routine, scope);
      return { function: aggregateOverWindow(aggregation), args, filter, callsUserCode: routine !== undefined };
    }
    if (!windowFunctionNames.includes(name) || node.filter)
      fail(SqlState.UNDEFINED_ROUTINE, `${asWritten(node.name)} is not an aggregate or window function`, node.at);
    const given = node.args.map((arg) => scope.bind(arg));
    const types = given.map((arg) => arg.type);
    const resolved =
      resolveWindowFunction(name, types) ??
      fail(SqlState.WRONG_ARGUMENT_TYPES, `${name} cannot take (${types.map(typeToSql).join(', ')})`, node.at);
    const args = given.map((arg, position) => convert(arg, resolved.params[position], scope.context, node.at));
    return { function: resolved, args, callsUserCode: false };
  }

  /** Binds the frame. For RANGE with an offset, `rangeKey` is the ORDER BY value that the offset is measured on. */
  private bindFrame(
    spec: Tree.WindowSpec,
    orderBy: readonly SortKey[],
  ): Pick<WindowCall, 'frame' | 'startOffset' | 'endOffset' | 'rangeKey'> {
    const descending = orderBy[0]?.descending ?? false;
    if (!spec.frame) return { frame: { unit: 'RANGE', start: 'UNBOUNDED PRECEDING', end: 'CURRENT ROW', descending } };
    const { context } = this.scope;
    const { unit, exclude } = spec.frame;
    if (unit === 'GROUPS' && orderBy.length === 0)
      fail(SqlState.SYNTAX_ERROR, 'A GROUPS frame needs an ORDER BY', spec.at);
    const bounds = [spec.frame.start, spec.frame.end];
    const [start, end] = bounds.map(({ side, offset }): FrameEdge => {
      if (side === 'CURRENT') return 'CURRENT ROW';
      return offset ? side : `UNBOUNDED ${side}`;
    });
    if (EDGES.indexOf(start) > EDGES.indexOf(end) || start === 'UNBOUNDED FOLLOWING' || end === 'UNBOUNDED PRECEDING') {
      fail(SqlState.SYNTAX_ERROR, `A frame cannot go from ${start} to ${end}`, spec.at);
    }
    const frame = { unit, start, end, descending, exclude };
    if (bounds.every((bound) => !bound.offset)) return { frame };
    if (unit === 'RANGE' && orderBy.length !== 1)
      fail(SqlState.SYNTAX_ERROR, 'RANGE with an offset needs exactly one ORDER BY key', spec.at);
    const keyType = unit === 'RANGE' ? orderBy[0].value.type : undefined;
    const offsets = bounds.map(({ offset }) => offset);
    const byIntervals = keyType && bindIntervalFrame(frame, offsets, orderBy[0].value, this.scope);
    if (byIntervals) return byIntervals;
    const [startOffset, endOffset] = bounds.map(
      ({ side, offset }, at) =>
        offset && this.bindOffset(offset, keyType, side === (at === 0 ? 'FOLLOWING' : 'PRECEDING')),
    );
    if (!keyType || !isNumeric(keyType))
      return { frame, startOffset, endOffset, rangeKey: keyType && orderBy[0].value };
    const parts = [orderBy[0].value, startOffset, endOffset];
    const type = unifiedType(
      parts.flatMap((part) => part ?? []),
      'RANGE',
      spec.at,
    );
    const [rangeKey, from, to] = parts.map((part) => part && convert(part, type, context, spec.at));
    return { frame, startOffset: from, endOffset: to, rangeKey };
  }

  /**
   * Binds the `n` of `n PRECEDING` or `n FOLLOWING`. `keyType` is the type of a RANGE frame's ORDER BY key. `isMinimum`
   * is set if the frame's rows are at least that far away, rather than at most: an interval that isn't a whole number
   * of the key's units is then rounded up.
   */
  private bindOffset(node: Tree.Expression, keyType: SqlType | undefined, isMinimum: boolean): Expression {
    const { scope } = this;
    const unitMicros = keyType && MICROS_PER_UNIT[keyType.name];
    if (unitMicros && node.kind === 'Interval') {
      const micros = fixedLengthOf(node, scope);
      return constant(
        isMinimum && micros > 0 ? Math.ceil(micros / unitMicros) : Math.floor(micros / unitMicros),
        BIGINT,
      );
    }
    const isNumericRange = keyType !== undefined && isNumeric(keyType);
    const offset = inferType(scope.bind(node), isNumericRange ? keyType : BIGINT, scope.context);
    const fits = isNumericRange
      ? isNumeric(offset.type)
      : isInteger(offset.type) && (!keyType || keyType.name === 'DATE');
    if (!fits || referencesOf(offset).size > 0)
      fail(
        SqlState.SYNTAX_ERROR,
        `This frame cannot have ${withArticle(typeToSql(offset.type))} or a column as its offset`,
        node.at,
      );
    return offset;
  }
}
