// Formats the results of one workload: a table of figures and ratios, and below it the reason for every gap.
import type { PlannedWorkload } from '../harness/plan.js';
import { formatFigure, formatTable } from './format.js';
import { isGap, type Outcome, type ResultRow, type Unit } from './results.js';

export function formatResults({ name, title, engines }: PlannedWorkload, rows: ResultRow[]): string {
  const peers = engines.filter((engine) => rows.some((row) => row.ratios[engine]));
  const table = formatTable(
    ['case', ...engines, ...peers.map((peer) => `bowler ÷ ${peer}`)],
    rows.map((row) => [
      row.case,
      ...engines.map((engine) => cell(row.engines[engine], row.unit)),
      ...peers.map((peer) => cell(row.ratios[peer])),
    ]),
  );
  const parts = [`## ${name}: ${title}`, table, reasons(rows)];
  return `${parts.filter(Boolean).join('\n\n')}\n`;
}

function cell(outcome: Outcome | undefined, unit?: Unit): string {
  if (!outcome) return '';
  return isGap(outcome) ? outcome.status : formatFigure(outcome, unit);
}

/** Lists each reason once, with the cases that it applies to. */
function reasons(rows: ResultRow[]): string {
  const casesByReason = new Map<string, string[]>();
  for (const row of rows.filter(({ firstRun }) => !firstRun)) {
    for (const [engine, outcome] of Object.entries(row.engines)) {
      if (!isGap(outcome) || outcome.status === 'incomplete') continue;
      const text = `${engine}, ${outcome.status}: ${outcome.reason.slice(0, 400)}`;
      casesByReason.set(text, [...(casesByReason.get(text) ?? []), row.case]);
    }
  }
  return [...casesByReason].map(([text, cases]) => `- ${cases.join(', ')} on ${text}`).join('\n');
}
