// Helpers with which the inspector's page builds all its elements, in the style of hyperscript: `h('p', {}, 'text')`. A
// string only ever becomes a text node or an attribute value, never markup, so names and data cannot inject HTML.

export type Child = Node | string | false | null | undefined | readonly Child[];

type Listeners = { [Type in keyof HTMLElementEventMap as `on${Type}`]?: (event: HTMLElementEventMap[Type]) => void };
type Attributes = Listeners & {
  readonly [name: string]: string | number | boolean | undefined | ((event: never) => void);
};

function nodesOf(child: Child): (Node | string)[] {
  if (Array.isArray(child)) return child.flatMap(nodesOf);
  return child ? [child as Node | string] : [];
}

/** Replaces an element's children. Arrays are flattened, and `false`, `null` and `undefined` are skipped. */
export function fill<Target extends Element>(element: Target, ...children: Child[]): Target {
  const fragment = document.createDocumentFragment();
  for (const node of nodesOf(children)) fragment.append(node);
  element.replaceChildren(fragment);
  return element;
}

function configure<Target extends Element>(element: Target, attributes: Attributes, children: Child[]): Target {
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === 'function') element.addEventListener(name.slice(2), value as EventListener);
    else if (value === undefined || (value === false && !name.startsWith('aria-'))) continue;
    else element.setAttribute(name, String(value));
  }
  return fill(element, children);
}

/** Creates an HTML element. An attribute such as `onclick` whose value is a function becomes an event listener. */
export function h<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  attributes: Attributes = {},
  ...children: Child[]
): HTMLElementTagNameMap[Tag] {
  return configure(document.createElement(tag), attributes, children);
}

export function svg(tag: keyof SVGElementTagNameMap, attributes: Attributes = {}, ...children: Child[]): SVGElement {
  return configure(document.createElementNS('http://www.w3.org/2000/svg', tag), attributes, children);
}

export const classes = (...names: (string | false | undefined)[]): string => names.filter(Boolean).join(' ');

export const button = (label: Child, onclick: () => void, attributes: Attributes = {}): HTMLButtonElement =>
  h('button', { type: 'button', class: 'button', onclick, ...attributes }, label);

export const placeholder = (text: string): HTMLElement => h('p', { class: 'placeholder' }, text);

/** Returns the position in a list that an arrow key, Home or End moves to, or `undefined` for any other key. */
export function stepOf(event: KeyboardEvent, at: number, length: number): number | undefined {
  const steps: Record<string, number> = {
    ArrowUp: at - 1,
    ArrowLeft: at - 1,
    ArrowDown: at + 1,
    ArrowRight: at + 1,
    Home: 0,
    End: length - 1,
  };
  if (!(event.key in steps) || event.altKey || event.metaKey || length === 0) return undefined;
  event.preventDefault();
  return Math.max(0, Math.min(length - 1, steps[event.key]));
}
