import { formatFigure, formatTable } from './format.mjs';

/** One workload's times and ratios, and below them the reason for every gap. */
export function formatResults({ name, title, engines }, rows) {
  const peers = engines.filter((engine) => rows.some((row) => row.ratios[engine]));
  const table = formatTable(
    ['case', ...engines, ...peers.map((peer) => `bowler ÷ ${peer}`)],
    rows.map((row) => [
      row.case,
      ...engines.map((engine) => cell(row.engines[engine], row.unit)),
      ...peers.map((peer) => cell(row.ratios[peer])),
    ]),
  );
  return `${[`## ${name}: ${title}`, table, reasons(rows)].filter(Boolean).join('\n\n')}\n`;
}

const cell = (figure, unit) => (figure ? (figure.status ?? formatFigure(figure, unit)) : '');

function reasons(rows) {
  const casesByReason = new Map();
  for (const row of rows.filter(({ firstRun }) => !firstRun)) {
    for (const [engine, { status, reason }] of Object.entries(row.engines)) {
      if (!status || status === 'incomplete') continue;
      const text = `${engine}, ${status}: ${reason.slice(0, 400)}`;
      casesByReason.set(text, [...(casesByReason.get(text) ?? []), row.case]);
    }
  }
  return [...casesByReason].map(([text, cases]) => `- ${cases.join(', ')} on ${text}`).join('\n');
}
