// Measures, pads and cuts the text of a cell, for the table, Markdown and line formats.
import stringWidth from 'string-width';
import type { Columns } from './columns.js';

const ASCII = /^[ -~]*$/;
let segmenter: Intl.Segmenter | undefined;

export function isNumeric({ type, typeName }: Columns[number]): boolean {
  return !typeName && /^(SMALLINT|INTEGER|BIGINT|DECIMAL|NUMERIC|REAL|DOUBLE)\b/.test(type);
}

/** Returns the width in terminal columns. An emoji or a CJK character takes two. */
export function widthOf(text: string): number {
  return ASCII.test(text) ? text.length : stringWidth(text);
}

/** Returns the spaces that bring `text` up to `width`. */
export function padding(text: string, width: number): string {
  return ' '.repeat(Math.max(0, width - widthOf(text)));
}

/** Cuts `text` to at most `width` columns, between whole characters, and marks the cut with an ellipsis. */
export function truncate(text: string, width: number): string {
  if (widthOf(text) <= width) return text;
  let kept = '';
  let used = 1;
  segmenter ??= new Intl.Segmenter();
  for (const { segment } of segmenter.segment(text)) {
    used += widthOf(segment);
    if (used > width) break;
    kept += segment;
  }
  return `${kept}…`;
}
