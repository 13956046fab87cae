import { MAX_PARAMETERS, tooComplex } from '../limits.js';
import { syntaxError } from '../syntax-error.js';
import type { Parameter } from '../tree/index.js';

const STYLES: Record<string, string> = { '?': '?', $: '$n', ':': ':name' };

/** Numbers the parameters of one statement. */
export class Parameters {
  count = 0;
  private style = '';
  private indexes: Map<string, number> | undefined;

  add(text: string, at: number): Parameter {
    const style = text[0];
    this.style ||= style;
    if (style !== this.style) {
      syntaxError(`a statement can't mix ${STYLES[this.style]} and ${STYLES[style]} parameters`, at);
    }
    const name = style === ':' ? text.slice(1) : undefined;
    const index = name ? this.indexOf(name) : style === '$' ? Number(text.slice(1)) - 1 : this.count;
    if (index < 0) syntaxError('parameters are numbered from $1', at);
    if (index >= MAX_PARAMETERS) tooComplex(`${MAX_PARAMETERS} parameters`, at);
    this.count = Math.max(this.count, index + 1);
    return { kind: 'Parameter', index, name, at, end: at + text.length };
  }

  names(): string[] | undefined {
    return this.indexes && [...this.indexes.keys()];
  }

  private indexOf(name: string): number {
    this.indexes ??= new Map();
    if (!this.indexes.has(name)) this.indexes.set(name, this.count);
    return this.indexes.get(name) as number;
  }
}
