import stringWidth from 'string-width';

const ASCII = /^[ -~]*$/;
let segmenter: Intl.Segmenter | undefined;

export function isNumeric(type: string): boolean {
  return /^(SMALLINT|INTEGER|BIGINT|DECIMAL|NUMERIC|REAL|DOUBLE)\b/.test(type);
}

/** In a terminal's columns. */
export function widthOf(text: string): number {
  return ASCII.test(text) ? text.length : stringWidth(text);
}

export function padding(text: string, width: number): string {
  return ' '.repeat(Math.max(0, width - widthOf(text)));
}

/** No wider than `width`, ending in an ellipsis if it had to be cut. */
export function truncate(text: string, width: number): string {
  if (widthOf(text) <= width) return text;
  let kept = '';
  let used = 1;
  for (const { segment } of (segmenter ??= new Intl.Segmenter()).segment(text)) {
    if ((used += widthOf(segment)) > width) break;
    kept += segment;
  }
  return `${kept}…`;
}
