// The inspector's input fields for the parameters of the statement at the cursor.
import type { ParameterInfo } from '../../../engine/index.js';
import { fill, h } from './dom.js';

export class Parameters {
  readonly element = h('div', { class: 'parameters', hidden: true });
  /** What was typed for each parameter's name. It is kept when the statement changes. */
  private readonly typed = new Map<string, string>();
  private names: string[] = [];
  private signature = '[]';

  get values(): string[] {
    return this.names.map((name) => this.typed.get(name) ?? '');
  }

  show(parameters: readonly ParameterInfo[]): void {
    // Keep the fields if the parameters are the same, since new ones would take the focus from the one being typed in.
    if (this.signature === JSON.stringify(parameters)) return;
    this.signature = JSON.stringify(parameters);
    this.names = parameters.map(({ name }, at) => (name === null ? `$${at + 1}` : `:${name}`));
    const fields = this.names.map((name, at) => {
      const input = h('input', {
        type: 'text',
        placeholder: parameters[at].type,
        value: this.typed.get(name),
        oninput: () => void this.typed.set(name, input.value),
      });
      return h('label', {}, name, input);
    });
    fill(this.element, fields).hidden = fields.length === 0;
  }
}
