// The operators of JSON and JSONB. An untyped parameter is JSONB on the left. On the right it has the type that the operator
// mostly takes, and a value of another type makes a variant: `doc -> ?` takes a key or an index.

import { isArray } from '../../types/array-values.js';
import { findElement, findJsonbMember, jsonAt, skipSpace, textAt } from '../../types/json-scan.js';
import { quoteJson } from '../../types/json-tree.js';
import { isJson } from '../../types/json.js';
import type { WorkMeter } from '../../types/operation.js';
import { BOOLEAN, INTEGER, JSONB, TEXT, isCharacter, isInteger, type SqlType, type Value } from '../../types/types.js';
import { DOMAIN, byFirstType, signature } from '../definition.js';
import type { Argument, Definition, FunctionTable } from '../definition.js';
import { concatenate, withAssigned, withoutElement, withoutKeys, withoutPath } from './changes.js';
import { containmentTest } from './containment.js';
import { findPath, hasKey, hasKeys, memberFinder } from './members.js';
import { jsonPathOperators } from './path-functions.js';
import { decodePath, TEXTS } from './signatures.js';

const MAY_MISS = { returnsNull: true };

/** Whether an operand has no type of its own, as a parameter and, in PostgreSQL, a string literal. */
const isOpen = ({ type, constant, isCast }: Argument): boolean =>
  type.name === 'NULL' || (isCharacter(type) && constant !== undefined && !isCast);

/** PostgreSQL's `->` takes a JSONB scalar for an array of one element. */
function findJsonbElement(text: string, start: number, index: number): number {
  if (text[start] === '[' || text[start] === '{') return findElement(text, start, index);
  return index === 0 || index === -1 ? start : -1;
}

/** `->` and `->>`. */
function step(asText: boolean): Definition {
  const read = asText ? textAt : jsonAt;
  return byFirstType(JSONB, (type, [, key]) => {
    if (!isJson(type) || !key) return undefined;
    const result = asText ? TEXT : type;
    if (isInteger(key.type)) {
      const find = type.name === 'JSON' ? findElement : findJsonbElement;
      const element = (text: string, index: number) => read(text, find(text, skipSpace(text, 0), index));
      return signature([type, INTEGER], result, element, MAY_MISS);
    }
    if (!isCharacter(key.type) && key.type.name !== 'NULL') return undefined;
    if (type.name === 'JSONB' && typeof key.constant === 'string') {
      const quoted = quoteJson(key.constant);
      const implementation = (text: string) => read(text, findJsonbMember(text, 0, quoted));
      const member = { key: key.constant, asText };
      return () => ({ params: [type, TEXT], result, implementation, member, ...MAY_MISS });
    }
    const find = memberFinder(type);
    const member = (text: string, name: string) => read(text, find(text, skipSpace(text, 0), name));
    return signature([type, TEXT], result, member, MAY_MISS);
  });
}

/** `#>` and `#>>`. */
function path(asText: boolean): Definition {
  const read = asText ? textAt : jsonAt;
  return byFirstType(JSONB, (type) => {
    if (!isJson(type)) return undefined;
    const find = memberFinder(type);
    const implementation = (text: string, steps: string) => read(text, findPath(text, decodePath(steps), find));
    return signature([type, TEXTS], asText ? TEXT : type, implementation, MAY_MISS);
  });
}

/** Defines an operator of two JSONB values, of which one may be a literal or a parameter. */
function betweenDocuments(define: Definition): Definition {
  const isJsonb = ({ type }: Argument): boolean => type.name === 'JSONB';
  return (args) =>
    args.length === 2 && args.some(isJsonb) && args.every((arg) => isJsonb(arg) || isOpen(arg))
      ? define(args)
      : undefined;
}

function containment(isReversed: boolean): Definition {
  return betweenDocuments(() => {
    const contains = containmentTest();
    const implementation = isReversed ? (a: string, b: string, meter?: WorkMeter) => contains(b, a, meter) : contains;
    return { params: [JSONB, JSONB], result: BOOLEAN, implementation, isMetered: true };
  });
}

/** Defines an operator whose left operand is JSONB, by the type of the right one. */
function onDocument(choose: (right: SqlType) => Definition | undefined): Definition {
  return byFirstType(JSONB, (type, [, right]) => (type.name === 'JSONB' && right ? choose(right.type) : undefined));
}

const keysTest = (quantifier: 'some' | 'every'): Definition =>
  onDocument(() => signature([JSONB, TEXTS], BOOLEAN, (text, keys) => hasKeys(text, decodePath(keys), quantifier)));

const removal = onDocument((right) => {
  if (isInteger(right)) return signature([JSONB, INTEGER], JSONB, withoutElement, DOMAIN);
  if (isArray(right))
    return signature([JSONB, TEXTS], JSONB, (text, keys) => withoutKeys(text, decodePath(keys)), DOMAIN);
  if (!isCharacter(right) && right.name !== 'NULL') return undefined;
  return signature([JSONB, TEXT], JSONB, (text, key) => withoutKeys(text, [key]), DOMAIN);
});

/** The type of a subscript, which is a key or an index, or undefined if it can be neither. */
function subscriptType({ type }: Argument): SqlType | undefined {
  if (isInteger(type)) return INTEGER;
  return isCharacter(type) || type.name === 'NULL' ? TEXT : undefined;
}

/** `doc[subscript]`. It is a path of one step, so '0' finds an element and 0 a member. */
const subscript: Definition = ([document, key]) => {
  const type = document.type.name === 'JSONB' ? subscriptType(key) : undefined;
  const find = memberFinder(JSONB);
  const implementation = (text: string, step: Value) => jsonAt(text, findPath(text, [String(step)], find));
  return type && { params: [JSONB, type], result: JSONB, implementation, ...MAY_MISS };
};

/** `SET doc[a][b] = value`, whose arguments are the document, the subscripts and the value. */
const assignment: Definition = ([document, ...rest]) => {
  const types = rest.slice(0, -1).map(subscriptType);
  if (document.type.name !== 'JSONB' || types.includes(undefined)) return undefined;
  const empty = types[0] === INTEGER ? '[]' : '{}';
  const implementation = (text: string | null, ...values: Value[]): string => {
    const steps = values.slice(0, -1).map((step) => (step === null ? null : String(step)));
    return withAssigned(text ?? empty, steps, (values.at(-1) as string | null) ?? 'null');
  };
  return {
    params: [JSONB, ...(types as SqlType[]), JSONB],
    result: JSONB,
    implementation,
    acceptsNull: true,
    ...DOMAIN,
  };
};

export const jsonOperators: FunctionTable = {
  ...jsonPathOperators,
  '[]': subscript,
  '[]=': assignment,
  '->': step(false),
  '->>': step(true),
  '#>': path(false),
  '#>>': path(true),
  '@>': containment(false),
  '<@': containment(true),
  '?': onDocument((right) => (isJson(right) ? undefined : signature([JSONB, TEXT], BOOLEAN, hasKey))),
  '?|': keysTest('some'),
  '?&': keysTest('every'),
  '||': betweenDocuments(signature([JSONB, JSONB], JSONB, concatenate, DOMAIN)),
  // In `? - x` the parameter takes its type from x, which is no key of a document.
  '-': (args) => (args[0].type.name === 'JSONB' ? removal(args) : undefined),
  '#-': onDocument(() =>
    signature([JSONB, TEXTS], JSONB, (text, steps) => withoutPath(text, decodePath(steps)), DOMAIN),
  ),
};
