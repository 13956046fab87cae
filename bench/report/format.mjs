const formatNumber = (value) => (value >= 999.5 ? value.toFixed(0) : value.toPrecision(3));

export function formatFigure({ value, spread }, unit) {
  const amount = formatAmount(value, unit);
  return typeof spread === 'number' ? `${amount} ±${Math.round(spread * 100)}%` : amount;
}

function formatAmount(value, unit) {
  if (unit === 'bytes') return `${formatNumber(value / 1e6)} MB`;
  if (unit !== 'ms') return `${formatNumber(value)}×`;
  if (value >= 1000) return `${formatNumber(value / 1000)} s`;
  return value >= 1 ? `${formatNumber(value)} ms` : `${formatNumber(value * 1000)} µs`;
}

/** An aligned table that is also Markdown, so it can be pasted into the docs. */
export function formatTable(header, rows, textColumns = 1) {
  const widths = header.map((title, column) => Math.max(3, title.length, ...rows.map((row) => row[column].length)));
  const pad = (cell, column) => (column < textColumns ? cell.padEnd(widths[column]) : cell.padStart(widths[column]));
  const rule = widths.map((width, column) => (column < textColumns ? '' : ':').padStart(width, '-'));
  return [header, rule, ...rows].map((cells) => `| ${cells.map(pad).join(' | ')} |`).join('\n');
}
