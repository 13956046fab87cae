// Reads a member, an element or a path of a JSON or JSONB value, for `->`, `#>`, `?` and their kin. A read that doesn't
// suit the value, such as a key of an array, finds nothing and is no error.

import {
  elementsOf,
  findElement,
  findJsonbMember,
  findJsonMember,
  membersOf,
  skipSpace,
} from '../../types/json-scan.js';
import { quoteJson, unquoteJson } from '../../types/json-tree.js';
import type { SqlType } from '../../types/types.js';

/** The steps of a path, as a TEXT[] has them. Each is a key or, where it meets an array, an index. */
export type Path = readonly (string | null)[];

/** Returns the position of a member's value in the object at `start`, or -1. */
export type MemberFinder = (text: string, start: number, key: string) => number;

/** Up to this many keys are each looked for in the text. For more, it is cheaper to list the value's keys once. */
export const FEW_KEYS = 8;

const findUnquoted: MemberFinder = (text, start, key) => findJsonbMember(text, start, quoteJson(key));

export const memberFinder = (type: SqlType): MemberFinder => (type.name === 'JSON' ? findJsonMember : findUnquoted);

/** Reads a step of a path as an index into an array. Returns undefined if it isn't an INTEGER. */
export function indexOfStep(step: string): number | undefined {
  const index = /^\s*[+-]?\d+$/.test(step) ? Number(step) : NaN;
  return (index | 0) === index ? index : undefined;
}

/** Returns the position of the value at a path, or -1. */
export function findPath(text: string, path: Path, findMember: MemberFinder): number {
  let at = skipSpace(text, 0);
  for (const step of path) {
    if (step === null || at < 0) return -1;
    if (text[at] === '[') {
      const index = indexOfStep(step);
      at = index === undefined ? -1 : findElement(text, at, index);
    } else at = findMember(text, at, step);
  }
  return at;
}

/** What `?` finds in a JSONB value: the keys of an object, the strings of an array, or the string that it is. */
function namesIn(text: string): Set<string> {
  const names = new Set<string>();
  if (text.startsWith('{')) for (const [key] of membersOf(text)) names.add(key);
  else {
    for (const element of text.startsWith('[') ? elementsOf(text) : [text])
      if (element.startsWith('"')) names.add(unquoteJson(element));
  }
  return names;
}

/** `jsonb ? key`. */
export function hasKey(text: string, key: string): boolean {
  const quoted = quoteJson(key);
  if (text.startsWith('{')) return findJsonbMember(text, 0, quoted) >= 0;
  return text.includes(quoted) && namesIn(text).has(key);
}

/** `jsonb ?| keys` and `jsonb ?& keys`. A NULL among the keys is ignored. */
export function hasKeys(text: string, keys: Path, quantifier: 'some' | 'every'): boolean {
  const names = keys.length > FEW_KEYS ? namesIn(text) : undefined;
  return keys.filter((key) => key !== null)[quantifier]((key) => (names ? names.has(key) : hasKey(text, key)));
}
