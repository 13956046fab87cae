export const standard = (sql) => sql;

/** For engines that keep dates as ISO text, and lack the standard's keyword forms of EXTRACT and SUBSTRING. */
export const textDates = (sql) =>
  sql
    .replace(/\b(?:date|timestamp)\s+(?=')/gi, '')
    .replace(/\bextract\(\s*(year|month|day)\s+from\s+([\w.]+)\s*\)/gi, (_, field, column) => {
      const place = { year: '1, 4', month: '6, 2', day: '9, 2' }[field.toLowerCase()];
      return `CAST(substr(${column}, ${place}) AS INTEGER)`;
    })
    .replace(/\bsubstring\(\s*([\w.]+)\s+from\s+(\d+)\s+for\s+(\d+)\s*\)/gi, 'substr($1, $2, $3)');

export function numberedParameters(sql) {
  let count = 0;
  return sql.replace(/'[^']*'|\?/g, (token) => (token === '?' ? `$${++count}` : token));
}
