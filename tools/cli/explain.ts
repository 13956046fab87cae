// Formats the result of `db.explain()` for `bowler explain`: the plan and, on request, the generated class, the time of
// each compilation phase and the catalog objects that the statement depends on.
import type { Database, Dependency, Explanation } from '../../engine/node.js';
import { highlightLine } from '../inspector/highlight.js';
import { nodesOf } from '../inspector/plans.js';

export interface FormatOptions {
  readonly analyze?: boolean;
  /** Adds the generated class, the time of each phase, and the providers (the catalog objects that were read). */
  readonly code?: boolean;
  /** Prints the whole result of `db.explain()` as JSON instead of text. */
  readonly json?: boolean;
  readonly color?: boolean;
}

const ANSI_CODES = {
  plain: 0,
  bold: 1,
  dim: 2,
  comment: 2,
  string: 32,
  number: 33,
  warning: 33,
  call: 34,
  keyword: 35,
};

type Paint = (style: keyof typeof ANSI_CODES, text: string) => string;

const colored: Paint = (style, text) => (text && ANSI_CODES[style] ? `\x1b[${ANSI_CODES[style]}m${text}\x1b[0m` : text);
const uncolored: Paint = (_, text) => text;

/** Blanks control characters, with which a name or a string could send escape sequences to the terminal. */
const printable = (text: string): string => text.replace(/\p{Cc}/gu, ' ');

/** Returns what `bowler explain` prints for one statement, without a final line break. */
export function formatExplanation(db: Database, sql: string, options: FormatOptions = {}): string {
  const explanation = db.explain(sql, { analyze: options.analyze });
  if (options.json) return JSON.stringify(explanation, null, 2);

  const paint = options.color ? colored : uncolored;
  const section = (title: string, lines: string[]): string[] => ['', paint('bold', title), ...lines];
  const { code, timings, dependencies } = explanation;
  const lines = planLines(explanation, paint);
  if (options.code) {
    return [
      ...lines,
      ...section('Activation', codeLines(code, paint)),
      ...section('Phases', phaseLines(timings)),
      ...section('Providers', providerLines(dependencies)),
    ].join('\n');
  }
  if (timings.execute !== undefined) lines.push('', `Executed in ${timings.execute.toFixed(3)} ms`);
  return lines.join('\n');
}

/** Colors the plan's text: tree lines and row counts dim, operators bold, and warnings yellow. */
function planLines({ plan, text }: Explanation, paint: Paint): string[] {
  // The text has one line for each node, followed by one line for each of the node's notes.
  const operators = nodesOf(plan).flatMap((node) => [node.operator, ...node.notes.map(() => '')]);
  return text.split('\n').map((line, at) => {
    const operator = operators[at] ?? '';
    const start = Math.max(0, line.search(/[^ │├└─]/));
    const rest = line.slice(start + operator.length);
    const [tail, figures, warning = ''] = /((?: {2}\((?:actual )?rows=[^()]*\))*)( {2}⚠[^⚠()]*)?$/.exec(rest)!;
    return (
      paint('dim', line.slice(0, start)) +
      paint('bold', line.slice(start, start + operator.length)) +
      rest.slice(0, rest.length - tail.length) +
      paint('dim', figures) +
      paint('warning', warning)
    );
  });
}

function codeLines(code: string, paint: Paint): string[] {
  const paintLine = (line: string): string[] =>
    highlightLine(printable(line)).map(({ kind, text }) => paint(kind, text));
  return code
    .trimEnd()
    .split('\n')
    .map((line) => paintLine(line).join(''));
}

function phaseLines(timings: Explanation['timings']): string[] {
  return Object.entries(timings).flatMap(([phase, time]) =>
    time === undefined ? [] : `  ${phase.padEnd(9)}${time.toFixed(3).padStart(9)} ms`,
  );
}

function providerLines(dependencies: readonly Dependency[]): string[] {
  if (dependencies.length === 0) return ['  none'];
  const width = Math.max(...dependencies.map(({ kind }) => kind.length));
  return dependencies.map(({ kind, name, table }) =>
    printable(`  ${kind.padEnd(width)}  ${name}${table ? ` on ${table}` : ''}`),
  );
}
