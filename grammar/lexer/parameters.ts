// Gives each parameter of a statement its index, as the lexer meets it. A statement may use `?`, `$1` or names, but
// only one of these styles. `:name`, `@name` and `$name` are the same parameter.

import { MAX_PARAMETERS, tooComplex } from '../limits.js';
import { syntaxError } from '../syntax-error.js';
import type { Parameter } from '../tree/index.js';

/** Returns a parameter's style, as an error message calls it. */
function styleOf(text: string): '?' | '$n' | ':name' {
  if (text === '?') return '?';
  return /^\$\d/.test(text) ? '$n' : ':name';
}

/** The parameters found so far in one statement. */
export class Parameters {
  count = 0;
  private style = '';
  private indexes: Map<string, number> | undefined;

  /** Records a parameter, given as written, and returns its node. */
  add(text: string, at: number): Parameter {
    const style = styleOf(text);
    this.style ||= style;
    if (style !== this.style) {
      syntaxError(`a statement can't mix ${this.style} and ${style} parameters`, at);
    }
    const name = style === ':name' ? text.slice(1) : undefined;
    let index = this.count;
    if (name) index = this.indexOf(name);
    else if (style === '$n') index = Number(text.slice(1)) - 1;
    if (index < 0) syntaxError('parameters are numbered from $1', at);
    if (index >= MAX_PARAMETERS) tooComplex(`${MAX_PARAMETERS} parameters`, at);
    this.count = Math.max(this.count, index + 1);
    return { kind: 'Parameter', index, name, at, end: at + text.length };
  }

  /** Returns the parameters' names by index, or undefined unless they are in the `:name` style. */
  names(): string[] | undefined {
    return this.indexes && [...this.indexes.keys()];
  }

  private indexOf(name: string): number {
    this.indexes ??= new Map();
    if (!this.indexes.has(name)) this.indexes.set(name, this.count);
    return this.indexes.get(name) as number;
  }
}
