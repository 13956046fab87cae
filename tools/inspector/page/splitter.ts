// Resizable panes for the inspector's page.
import { h } from './dom.js';

/** Puts two panes side by side or one above the other, with a movable bar. `share` is the first one's percentage. */
export function split(
  direction: 'row' | 'column',
  share: number,
  first: HTMLElement,
  second: HTMLElement,
): HTMLElement {
  const isRow = direction === 'row';
  const bar = h('div', {
    class: 'splitter',
    role: 'separator',
    tabindex: 0,
    'aria-label': 'Resize the panes',
    'aria-orientation': isRow ? 'vertical' : 'horizontal',
    onpointerdown(event) {
      event.preventDefault();
      bar.setPointerCapture(event.pointerId);
    },
    onpointermove({ pointerId, clientX, clientY }) {
      if (!bar.hasPointerCapture(pointerId)) return;
      const { left, top, width, height } = element.getBoundingClientRect();
      resize(100 * (isRow ? (clientX - left) / width : (clientY - top) / height));
    },
    onkeydown(event) {
      const step = (isRow ? ['ArrowLeft', 'ArrowRight'] : ['ArrowUp', 'ArrowDown']).indexOf(event.key);
      if (step < 0) return;
      event.preventDefault();
      resize(share + (step === 0 ? -4 : 4));
    },
  });
  const element = h('div', { class: `split ${direction}` }, first, bar, second);

  function resize(wanted: number): void {
    share = Math.max(12, Math.min(88, wanted));
    first.style.flex = `${share} 1 0`;
    second.style.flex = `${100 - share} 1 0`;
    bar.setAttribute('aria-valuenow', String(Math.round(share)));
  }
  resize(share);
  return element;
}
