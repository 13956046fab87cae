// Translations from the standard SQL of the workloads to the dialects of the peers. Each adapter picks one.

/** Where each field is in `YYYY-MM-DD`, as the last two arguments of `substr`. */
const DATE_FIELDS: Record<string, string> = { year: '1, 4', month: '6, 2', day: '9, 2' };

export const standard = (sql: string) => sql;

/** For engines that keep dates as ISO text, and lack the standard's keyword forms of EXTRACT and SUBSTRING. */
export const textDates = (sql: string) =>
  sql
    .replace(/\b(?:date|timestamp)\s+(?=')/gi, '')
    .replace(/\bextract\(\s*(year|month|day)\s+from\s+([\w.]+)\s*\)/gi, (_, field: string, column: string) => {
      return `CAST(substr(${column}, ${DATE_FIELDS[field.toLowerCase()]}) AS INTEGER)`;
    })
    .replace(/\bsubstring\(\s*([\w.]+)\s+from\s+(\d+)\s+for\s+(\d+)\s*\)/gi, 'substr($1, $2, $3)');

/** Replaces each `?` outside a string with `$1`, `$2` and so on. */
export function numberedParameters(sql: string): string {
  let count = 0;
  return sql.replace(/'[^']*'|\?/g, (token) => (token === '?' ? `$${++count}` : token));
}
