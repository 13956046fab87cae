// The operations that make a changed copy of a JSONB value: `||`, `-`, `#-`, JSONB_SET, JSONB_INSERT and the stripping of
// nulls. Each parses the value into a tree, changes that in place, and writes it out.

import { SqlState, fail } from '../../types/errors.js';
import { parseJsonb } from '../../types/json-parse.js';
import { endOfString, endOfValue, skipSpace } from '../../types/json-scan.js';
import { quoteJson, unquoteJson, writeJsonb, type JsonNode, type JsonObject } from '../../types/json-tree.js';
import { quote } from '../../types/text.js';
import { indexOfStep, type Path } from './members.js';

/** How many nulls one assignment may add before its value. */
const MAX_PADDING = 1_000_000;

type Container = JsonNode[] | JsonObject;

function parseContainer(text: string, action: string): Container {
  const root = parseJsonb(text);
  if (typeof root !== 'string') return root;
  return fail(SqlState.INVALID_ARGUMENT_VALUE, `Cannot ${action} the JSONB scalar ${quote(text)}.`);
}

/** `left || right`. Two objects are merged. Otherwise each side that isn't an array counts as an array of one element. */
export function concatenate(leftText: string, rightText: string): string {
  const [left, right] = [parseJsonb(leftText), parseJsonb(rightText)];
  if (left instanceof Map && right instanceof Map) return writeJsonb(new Map([...left, ...right]));
  return writeJsonb([left, right].flat(1));
}

/** `jsonb - keys`: removes members from an object, or strings from an array. */
export function withoutKeys(text: string, keys: Path): string {
  const root = parseContainer(text, 'delete from');
  const given = keys.filter((key) => key !== null);
  if (Array.isArray(root)) {
    const strings = new Set<JsonNode>(given.map(quoteJson));
    return writeJsonb(root.filter((element) => !strings.has(element)));
  }
  for (const key of given) root.delete(key);
  return writeJsonb(root);
}

/** `jsonb - index`. */
export function withoutElement(text: string, index: number): string {
  const root = parseContainer(text, 'delete from');
  if (!Array.isArray(root))
    fail(SqlState.INVALID_ARGUMENT_VALUE, `Cannot delete from the JSONB object ${quote(text)} by an index.`);
  if (index >= -root.length) root.splice(index, 1);
  return writeJsonb(root);
}

/** Reads a step that meets an array as an index from its start. */
function indexIn(array: readonly JsonNode[], step: string, position: number): number {
  const index =
    indexOfStep(step) ??
    fail(
      SqlState.INVALID_TEXT_FOR_CAST,
      `Step ${position + 1} of the path, ${quote(step)}, meets an array but is not an integer.`,
    );
  return index < 0 ? array.length + index : index;
}

/** What to do at the end of a path. An index counts from the start, and may lie outside the array on either side. */
interface Change {
  readonly inObject: (object: JsonObject, key: string) => void;
  readonly inArray: (array: JsonNode[], index: number) => void;
}

/** Applies a change at a path. If a step before the last finds no container, the value stays as it is. */
function changeAt(text: string, path: Path, action: string, change: Change): string {
  const root = parseContainer(text, action);
  let node: JsonNode | undefined = root;
  for (const [position, step] of path.entries()) {
    if (node === undefined) break;
    if (step === null) fail(SqlState.INVALID_ARGUMENT_VALUE, `Step ${position + 1} of the path is NULL.`);
    if (typeof node === 'string') break;
    const isLast = position === path.length - 1;
    if (Array.isArray(node)) {
      const index = indexIn(node, step, position);
      if (isLast) change.inArray(node, index);
      node = node[index];
    } else {
      if (isLast) change.inObject(node, step);
      node = node.get(step);
    }
  }
  return writeJsonb(root);
}

/** `jsonb #- path`. */
export function withoutPath(text: string, path: Path): string {
  if (text === '[]') return text;
  return changeAt(text, path, 'delete a path from', {
    inObject: (object, key) => object.delete(key),
    inArray: (array, index) => index >= 0 && array.splice(index, 1),
  });
}

/** JSONB_SET. If `creates` is set, an index outside the array adds the value at that end. */
export function withValueAt(text: string, path: Path, valueText: string, creates: boolean): string {
  if (!creates && text === '[]') return text;
  const value = parseJsonb(valueText);
  return changeAt(text, path, 'set a path in', {
    inObject: (object, key) => (creates || object.has(key)) && object.set(key, value),
    inArray(array, index) {
      if (index >= 0 && index < array.length) array[index] = value;
      else if (creates) array.splice(Math.max(index, 0), 0, value);
    },
  });
}

/** JSONB_SET_LAX, which is JSONB_SET with a choice of what a NULL value means. */
export function withValueOrNullAt(
  text: string,
  path: Path,
  value: string | null,
  creates: boolean,
  treatment: string | null,
): string {
  if (value !== null && treatment !== null) return withValueAt(text, path, value, creates);
  switch (treatment) {
    case 'use_json_null':
      return withValueAt(text, path, 'null', creates);
    case 'delete_key':
      return withoutPath(text, path);
    case 'return_target':
      return text;
    case 'raise_exception':
      return fail(SqlState.INVALID_ARGUMENT_VALUE, 'The new value of JSONB_SET_LAX is NULL.');
    default: {
      const known = "'use_json_null', 'delete_key', 'return_target' or 'raise_exception'";
      const given = treatment === null ? 'NULL' : quote(treatment);
      return fail(SqlState.INVALID_ARGUMENT_VALUE, `JSONB_SET_LAX treats a NULL by ${known}, not ${given}.`);
    }
  }
}

/** JSONB_INSERT. */
export function withInserted(text: string, path: Path, valueText: string, after: boolean): string {
  const value = parseJsonb(valueText);
  return changeAt(text, path, 'set a path in', {
    inObject(object, key) {
      if (object.has(key))
        fail(SqlState.INVALID_ARGUMENT_VALUE, `JSONB_INSERT cannot replace the key ${quote(key)}. Use JSONB_SET.`);
      object.set(key, value);
    },
    inArray: (array, index) => array.splice(index < 0 ? 0 : index + Number(after), 0, value),
  });
}

/** `SET doc['a'][0] = value`. Unlike JSONB_SET, it makes the containers that are missing, and pads an array with nulls. */
export function withAssigned(text: string, path: Path, valueText: string): string {
  const root = parseJsonb(text);
  let node = root;
  let padding = 0;
  for (const [position, step] of path.entries()) {
    const refuse = (reason: string): never =>
      fail(SqlState.INVALID_ARGUMENT_VALUE, `Subscript ${position + 1} of the assignment ${reason}.`);
    if (step === null) return refuse('is NULL');
    if (typeof node === 'string') return refuse(`meets the JSONB scalar ${quote(node)}`);
    const childFor = (existing: JsonNode | undefined): JsonNode => {
      if (position === path.length - 1) return parseJsonb(valueText);
      return existing ?? (indexOfStep(path[position + 1] ?? '') === undefined ? new Map() : []);
    };
    if (node instanceof Map) {
      node = node.set(step, childFor(node.get(step))).get(step)!;
      continue;
    }
    const index = indexIn(node, step, position);
    if (index < 0) refuse(`is ${step}, which lies before the start of the array`);
    padding += Math.max(0, index - node.length);
    if (padding > MAX_PADDING) refuse(`is ${step}, which would add more than ${MAX_PADDING} nulls`);
    while (node.length < index) node.push('null');
    node[index] = childFor(node[index]);
    node = node[index];
  }
  return writeJsonb(root);
}

/** JSON_STRIP_NULLS: drops the members that are null, at any depth, and all white space. It copies token by token. */
export function withoutNulls(text: string): string {
  const tokens: string[] = [];
  for (let at = skipSpace(text, 0); at < text.length; at = skipSpace(text, at)) {
    const start = at;
    const first = text[start];
    if (first === '"') {
      at = endOfString(text, start);
      tokens.push(quoteJson(unquoteJson(text.slice(start, at))));
    } else if (first === 'n' && tokens.at(-1) === ':') {
      at += 'null'.length;
      tokens.length -= 2;
    } else {
      at = '{}[]:,'.includes(first) ? start + 1 : endOfValue(text, start);
      // A dropped member leaves a comma too many.
      if (first === '}' && tokens.at(-1) === ',') tokens.pop();
      const isSpare = first === ',' && (tokens.at(-1) === ',' || tokens.at(-1) === '{');
      if (!isSpare) tokens.push(text.slice(start, at));
    }
  }
  return tokens.join('');
}
