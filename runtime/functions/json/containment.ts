// JSONB containment, `document @> pattern`: whether the pattern is what is left of the document when some members and
// elements are dropped. Neither the order of elements nor their repetition counts.

import { parseJsonb } from '../../types/json-parse.js';
import { findJsonbMember, jsonAt } from '../../types/json-scan.js';
import { quoteJson, withoutTrailingZeros, type JsonNode } from '../../types/json-tree.js';
import type { WorkMeter } from '../../types/operation.js';
import { FEW_KEYS } from './members.js';

/** Calls `visit` with each scalar in a value, in a form that is equal for equal scalars. */
function forEachScalar(node: JsonNode, visit: (scalar: string) => void): void {
  if (typeof node === 'string') visit(withoutTrailingZeros(node));
  else for (const child of node.values()) forEachScalar(child, visit);
}

/**
 * Returns a function that lists the containers which may contain a pattern. For many patterns it builds an inverted index,
 * and gives only those that have the pattern's rarest scalar, so that two long arrays aren't compared pair by pair.
 */
function candidatesAmong(containers: JsonNode[], patternCount: number): (pattern: JsonNode) => JsonNode[] {
  if (patternCount <= FEW_KEYS) return () => containers;
  const holders = new Map<string, JsonNode[]>();
  for (const container of containers) {
    forEachScalar(container, (scalar) => {
      const list = holders.get(scalar);
      if (!list) holders.set(scalar, [container]);
      else if (list.at(-1) !== container) list.push(container);
    });
  }
  return (pattern) => {
    let fewest = containers;
    forEachScalar(pattern, (scalar) => {
      const list = holders.get(scalar) ?? [];
      if (list.length < fewest.length) fewest = list;
    });
    return fewest;
  };
}

function arrayContains(elements: JsonNode[], patterns: JsonNode[], meter?: WorkMeter): boolean {
  const scalars = new Set<string>();
  const containers: JsonNode[] = [];
  for (const element of elements) {
    if (typeof element === 'string') scalars.add(withoutTrailingZeros(element));
    else containers.push(element);
  }
  const candidatesFor = candidatesAmong(containers, patterns.length);
  meter?.accountWork(elements.length);
  return patterns.every((pattern) =>
    typeof pattern === 'string'
      ? scalars.has(withoutTrailingZeros(pattern))
      : candidatesFor(pattern).some((candidate) => nodeContains(candidate, pattern, meter)),
  );
}

function nodeContains(node: JsonNode, pattern: JsonNode, meter?: WorkMeter): boolean {
  meter?.accountWork(1);
  if (typeof pattern === 'string')
    return typeof node === 'string' && withoutTrailingZeros(node) === withoutTrailingZeros(pattern);
  if (Array.isArray(pattern)) return Array.isArray(node) && arrayContains(node, pattern, meter);
  if (!(node instanceof Map)) return false;
  for (const [key, part] of pattern) {
    const value = node.get(key);
    if (value === undefined || !nodeContains(value, part, meter)) return false;
  }
  return true;
}

/** Tests the value at a position of the text. For a pattern with few keys, only the members that it names are read. */
function textContains(text: string, at: number, pattern: JsonNode, meter?: WorkMeter): boolean {
  if (typeof pattern === 'string') return nodeContains(jsonAt(text, at)!, pattern);
  if (text[at] !== (Array.isArray(pattern) ? '[' : '{')) return false;
  if (Array.isArray(pattern) || pattern.size > FEW_KEYS)
    return nodeContains(parseJsonb(jsonAt(text, at)!), pattern, meter);
  for (const [key, part] of pattern) {
    const value = findJsonbMember(text, at, quoteJson(key));
    if (value < 0 || !textContains(text, value, part, meter)) return false;
  }
  return true;
}

/** Makes the implementation of one `@>`. It keeps the last pattern's tree, as that is mostly the same for each row. */
export function containmentTest(): (document: string, pattern: string, meter?: WorkMeter) => boolean {
  let lastPattern = '';
  let tree: JsonNode = '';
  return (document, pattern, meter) => {
    if (pattern !== lastPattern) {
      tree = parseJsonb(pattern);
      lastPattern = pattern;
    }
    // At the top, and only there, an array contains a bare scalar.
    return textContains(document, 0, typeof tree === 'string' && document.startsWith('[') ? [tree] : tree, meter);
  };
}
