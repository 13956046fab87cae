// Evaluates a SQL/JSON path on the tree of a JSONB value. Items come lazily, so that a test for existence stops at the first.
//
// In lax mode, which is the default, an array is unwrapped where a member is asked for, a single value stands for an array,
// and what is missing gives no item. In strict mode each of those is an error. Inside a condition, it makes that unknown.

import { SqlState, fail } from '../../types/errors.js';
import { jsonbKey } from '../../types/json-key.js';
import { kindOfJson, type JsonKind } from '../../types/json-scan.js';
import { sortedKeys, unquoteJson, type JsonNode, type JsonObject } from '../../types/json-tree.js';
import type { WorkMeter } from '../../types/operation.js';
import { quote } from '../../types/text.js';
import { isPredicate, type Items, type JsonPath, type Position, type Predicate, type Step } from './path-parser.js';

/** What a strict path gives, as its last item, where it doesn't fit the document. */
export class Mismatch {
  constructor(readonly reason: string) {}
}

export type Item = JsonNode | Mismatch;

/** The result of a condition, where null is unknown. */
type Truth = boolean | null;

function kindOf(node: JsonNode): JsonKind {
  if (typeof node === 'string') return kindOfJson(node);
  return Array.isArray(node) ? 'array' : 'object';
}

function childrenOf(node: JsonNode): JsonNode[] {
  if (node instanceof Map) return sortedKeys(node).map((key) => node.get(key)!);
  return typeof node === 'string' ? [] : node;
}

function compare(operator: string, left: JsonNode, right: JsonNode): Truth {
  const [kind, otherKind] = [kindOf(left), kindOf(right)];
  const isInequality = operator === '!=' || operator === '<>';
  if (operator === 'starts with')
    return kind === 'string' && otherKind === kind
      ? unquoteJson(left as string).startsWith(unquoteJson(right as string))
      : null;
  if (kind !== otherKind) return kind === 'null' || otherKind === 'null' ? isInequality : null;
  if (typeof left !== 'string') return null;
  const [a, b] = [jsonbKey(left), jsonbKey(right as string)];
  if (a === b) return operator === '==' || operator === '<=' || operator === '>=';
  return isInequality || operator.startsWith(a < b ? '<' : '>');
}

/** One run of a path on a document. */
export class PathEvaluator {
  constructor(
    private readonly path: JsonPath,
    private readonly root: JsonNode,
    private readonly variables: JsonObject,
    private readonly meter?: WorkMeter,
  ) {}

  /** The path's items. A path that is a condition has one: true, false or null. */
  run(): Iterable<Item> {
    const { body } = this.path;
    return isPredicate(body) ? [String(this.test(body, this.root))] : this.items(body, this.root);
  }

  private *items(node: Items, current: JsonNode): Generator<Item> {
    if (node.kind !== 'step') {
      yield this.start(node, current);
      return;
    }
    // What `.**` finds is of all shapes, so even a strict path may miss in it.
    const mayMiss = !this.path.isStrict || hasDescendants(node.input);
    for (const input of this.items(node.input, current)) {
      for (const item of input instanceof Mismatch ? [input] : this.apply(node.step, input)) {
        this.meter?.accountWork(1);
        if (item instanceof Mismatch && mayMiss && item !== input) continue;
        yield item;
        if (item instanceof Mismatch) return;
      }
    }
  }

  private start(node: Exclude<Items, { kind: 'step' }>, current: JsonNode): JsonNode {
    if (node.kind === 'literal') return node.text;
    if (node.kind !== 'variable') return node.kind === 'root' ? this.root : current;
    return (
      this.variables.get(node.name) ??
      fail(SqlState.INVALID_ARGUMENT_VALUE, `The JSON path ${quote(this.path.text)} has no value for $${node.name}.`)
    );
  }

  private unwrapped(node: JsonNode): JsonNode[] {
    return Array.isArray(node) && !this.path.isStrict ? node : [node];
  }

  private *apply(step: Step, input: JsonNode): Generator<Item> {
    switch (step.kind) {
      case 'member':
      case 'members':
        for (const node of this.unwrapped(input)) {
          if (!(node instanceof Map)) yield new Mismatch(`it asks for a member of a JSON ${kindOf(node)}`);
          else if (step.kind === 'member')
            yield node.get(step.key) ?? new Mismatch(`there is no key ${quote(step.key)}`);
          else yield* childrenOf(node);
        }
        return;
      case 'filter':
        for (const node of this.unwrapped(input)) if (this.test(step.test, node)) yield node;
        return;
      case 'descendants':
        for (const pending = [input]; pending.length > 0;) {
          const node = pending.pop()!;
          yield node;
          for (const child of childrenOf(node).toReversed()) pending.push(child);
        }
        return;
      case 'type':
        yield `"${kindOf(input)}"`;
        return;
      default:
        if (Array.isArray(input)) yield* this.applyToArray(step, input);
        else if (this.path.isStrict) yield new Mismatch(`it takes a JSON ${kindOf(input)} for an array`);
        else yield* this.applyToArray(step, [input]);
    }
  }

  private *applyToArray(step: Step, array: JsonNode[]): Generator<Item> {
    if (step.kind !== 'ranges') {
      yield* step.kind === 'size' ? [String(array.length)] : array;
      return;
    }
    const indexOf = ({ fromLast, offset }: Position): number => (fromLast ? array.length - 1 : 0) + offset;
    for (const range of step.ranges) {
      const [from, to] = range.map(indexOf);
      if (from < 0 || from > to || to >= array.length) yield new Mismatch('a subscript is out of bounds');
      yield* array.slice(Math.max(from, 0), Math.max(to + 1, 0));
    }
  }

  private test(node: Predicate, current: JsonNode): Truth {
    this.meter?.accountWork(1);
    switch (node.kind) {
      case 'and':
      case 'or': {
        const truths = node.operands.map((operand) => this.test(operand, current));
        const decisive = node.kind === 'or';
        if (truths.includes(decisive)) return decisive;
        return truths.includes(null) ? null : !decisive;
      }
      case 'not': {
        const truth = this.test(node.operand, current);
        return truth === null ? null : !truth;
      }
      case 'isUnknown':
        return this.test(node.operand, current) === null;
      case 'exists': {
        const found = this.findAny(this.items(node.items, current));
        return found instanceof Mismatch ? null : found;
      }
      case 'compare':
        return this.compareAll(node, current);
    }
  }

  /** Whether there is an item. A strict path must fit the whole document, so all its items are read. */
  findAny(items: Iterable<Item>): boolean | Mismatch {
    let isFound = false;
    for (const item of items) {
      if (item instanceof Mismatch) return item;
      if (!this.path.isStrict) return true;
      isFound = true;
    }
    return isFound;
  }

  /** A comparison holds if it does for any pair of items. In strict mode, no pair may be incomparable. */
  private compareAll({ operator, left, right }: Extract<Predicate, { kind: 'compare' }>, current: JsonNode): Truth {
    const { isStrict } = this.path;
    let result: Truth = false;
    for (const a of this.operand(left, current)) {
      for (const b of this.operand(right, current)) {
        const truth = a instanceof Mismatch || b instanceof Mismatch ? null : compare(operator, a, b);
        if (truth === (isStrict ? null : true)) return truth;
        if (truth !== false) result = truth;
      }
      if (a instanceof Mismatch) return null;
    }
    return result;
  }

  private *operand(node: Items, current: JsonNode): Generator<Item> {
    for (const item of this.items(node, current)) {
      const items = item instanceof Mismatch ? [item] : this.unwrapped(item);
      this.meter?.accountWork(items.length);
      yield* items;
    }
  }
}

const hasDescendants = (node: Items): boolean =>
  node.kind === 'step' && (node.step.kind === 'descendants' || hasDescendants(node.input));
