import type { Name } from './template.js';

/** The parameters of a class's main method. */
export const ARGUMENTS = ['store', 'args', 'inputs', 'host', 'rows'];

const RESERVED = new Set([
  ...ARGUMENTS,
  ...`constants constructor all get iterate run undefined arguments eval await yield let static async of break case catch
  class const continue debugger default delete do else enum export extends false finally for function if implements import
  in instanceof interface new null package private protected public return super switch this throw true try typeof var void
  while with performance a b result`.split(/\s+/),
]);

/** Words of SQL as a camel-case identifier of ASCII letters and digits, which is all of them that reaches the code. */
export function camelCase(text: string): string {
  const words = text.slice(0, 200).match(/[A-Za-z\d]+/g) ?? [];
  const name = words
    .map((word) => (word === word.toUpperCase() ? word.toLowerCase() : word))
    .map((word, at) => (at === 0 ? word[0].toLowerCase() : word[0].toUpperCase()) + word.slice(1))
    .join('');
  return (/^[a-z]/.test(name) ? name : `value${name}`).slice(0, 40);
}

/** Gives every variable and method of a class a name of its own, so that none can hide another. */
export class Names {
  private readonly taken = new Set<string>();
  private readonly counts = new Map<string, number>();

  /** A class of the runtime keeps its capital, which no other name has. */
  fresh(hint: string, isClass = false): Name {
    const base = isClass ? hint : camelCase(hint);
    let name = base;
    let count = this.counts.get(base) ?? 1;
    while (RESERVED.has(name) || this.taken.has(name)) name = `${base}${/\d$/.test(base) ? '_' : ''}${++count}`;
    this.counts.set(base, count);
    this.taken.add(name);
    return { type: 'Identifier', name };
  }
}
