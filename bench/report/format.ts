// Formats the figures and tables that the harness prints.
import type { Figure, Unit } from './results.js';

const formatNumber = (value: number) => (value >= 999.5 ? value.toFixed(0) : value.toPrecision(3));

/** Formats a figure such as `1.20 ms ±3%`. A figure without a unit is a ratio, such as `0.500×`. */
export function formatFigure({ value, spread }: Figure, unit?: Unit): string {
  const amount = formatAmount(value, unit);
  return typeof spread === 'number' ? `${amount} ±${Math.round(spread * 100)}%` : amount;
}

function formatAmount(value: number, unit?: Unit): string {
  if (unit === 'bytes') return `${formatNumber(value / 1e6)} MB`;
  if (unit !== 'ms') return `${formatNumber(value)}×`;
  if (value >= 1000) return `${formatNumber(value / 1000)} s`;
  return value >= 1 ? `${formatNumber(value)} ms` : `${formatNumber(value * 1000)} µs`;
}

/** Formats a Markdown table. The first `textColumns` columns are aligned left, and the others right. */
export function formatTable(header: string[], rows: string[][], textColumns = 1): string {
  const widths = header.map((title, column) => Math.max(3, title.length, ...rows.map((row) => row[column].length)));
  const pad = (cell: string, column: number) =>
    column < textColumns ? cell.padEnd(widths[column]) : cell.padStart(widths[column]);
  const rule = widths.map((width, column) => (column < textColumns ? '' : ':').padStart(width, '-'));
  return [header, rule, ...rows].map((cells) => `| ${cells.map(pad).join(' | ')} |`).join('\n');
}
