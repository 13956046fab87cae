// The shell's history, kept between sessions in `~/.bowler_history` or in the file that BOWLER_HISTORY names.
import { appendFileSync, readFileSync, writeFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';

export const HISTORY_SIZE = 1000;

/** The lines that were entered, newest first. If the file cannot be read or written, they are kept in memory only. */
export class History {
  readonly entries: string[] = [];
  private readonly path = process.env.BOWLER_HISTORY ?? join(homedir(), '.bowler_history');

  constructor() {
    ignoringErrors(() => {
      const lines = readFileSync(this.path, 'utf8').split('\n').filter(Boolean);
      const recent = lines.slice(-HISTORY_SIZE);
      this.entries.push(...recent.toReversed());
      if (lines.length > 2 * HISTORY_SIZE) writeFileSync(this.path, `${recent.join('\n')}\n`);
    });
  }

  add(text: string): void {
    for (const line of onOneLine(text).split('\n')) {
      if (line === '' || line === this.entries[0]) continue;
      this.entries.unshift(line);
      ignoringErrors(() => appendFileSync(this.path, `${line}\n`, { mode: 0o600 }));
    }
  }
}

/**
 * Joins a statement's lines and drops its `--` comments, so that one press of the up arrow recalls all of it. A line
 * break inside quotes stays.
 */
export function onOneLine(text: string): string {
  if (!text.includes('\n')) return text.trim();
  const part =
    /(\b[eE]'(?:\\[^]|''|[^'\\])*'|'[^']*'|"[^"]*"|(?<![\w$])\$(\w*)\$[^]*?\$\2\$)|(\/\*[^]*?\*\/)|(?:\s*(?:--.*|\n))+\s*/g;
  return text
    .replace(
      part,
      (_, quoted?: string, _tag?: string, comment?: string) => quoted ?? comment?.replaceAll('\n', ' ') ?? ' ',
    )
    .trim();
}

function ignoringErrors(work: () => void): void {
  try {
    work();
  } catch {
    // A home folder may be missing or read-only.
  }
}
