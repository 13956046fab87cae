// Chooses the identifiers of generated code. They are derived from SQL names, so that the code is readable, but only
// ASCII letters and digits get through. Each is unique in its class, which lets variables.ts ignore scopes.
import type { Name } from './template.js';

/** The parameters of a class's main method. */
export const ARGUMENTS = ['store', 'args', 'inputs', 'host', 'rows'];

/** JavaScript's keywords, and the names that templates spell out themselves. */
const RESERVED = new Set([
  ...ARGUMENTS,
  ...`constants constructor all get iterate run undefined arguments eval await yield let static async of break case catch
  class const continue debugger default delete do else enum export extends false finally for function if implements import
  in instanceof interface new null package private protected public return super switch this throw true try typeof var void
  while with performance a b result`.split(/\s+/),
]);

/** A cache for `camelCase`, since the same few hints come up in every statement. */
const spellings = new Map<string, string>();
const MAX_SPELLINGS = 2000;
const MAX_HINT_LENGTH = 200;

/** Turns any text into a safe identifier: `ORDER_ITEMS id` becomes `orderItemsId`. */
function camelCase(text: string): string {
  let name = spellings.get(text);
  if (name !== undefined) return name;
  name = '';
  for (const found of text.slice(0, MAX_HINT_LENGTH).match(/[A-Za-z\d]+/g) ?? []) {
    const word = found === found.toUpperCase() ? found.toLowerCase() : found;
    name += (name === '' ? word[0].toLowerCase() : word[0].toUpperCase()) + word.slice(1);
  }
  name = (name >= 'a' ? name : `value${name}`).slice(0, 40);
  if (spellings.size === MAX_SPELLINGS) spellings.clear();
  if (text.length <= MAX_HINT_LENGTH) spellings.set(text, name);
  return name;
}

export function pascalCase(text: string): string {
  const name = camelCase(text);
  return name[0].toUpperCase() + name.slice(1);
}

/** Gives every variable and method of a class a name of its own, so that none can shadow another. */
export class Names {
  /** For each name that is taken, the last numeric suffix that was tried for it. */
  private readonly counts = new Map<string, number>();

  /** Returns an unused name that resembles the hint. Only a class of the runtime keeps its capital. */
  fresh(hint: string, isClass = false): Name {
    const base = isClass ? hint : camelCase(hint);
    let name = base;
    let count = this.counts.get(base);
    if (count !== undefined || RESERVED.has(base)) {
      const stem = base[base.length - 1] <= '9' ? `${base}_` : base;
      count ??= 1;
      do name = `${stem}${++count}`;
      while (this.counts.has(name));
      this.counts.set(base, count);
    }
    this.counts.set(name, 1);
    return { type: 'Identifier', name };
  }
}
