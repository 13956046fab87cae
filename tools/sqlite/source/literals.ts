// Rewrites the values in a dump's statement that a reader would refuse or misread. dump.ts calls it for each statement.
//
//   unistr('a\u000ab')   becomes   CAST(x'610a62' AS TEXT)   since only SQLite 3.50 and later have unistr()
//   -Inf                 becomes   -9e999                    since some versions write an infinity that none can read
//
// It leaves alone whatever is inside a string or a quoted name, and a column that is named Inf.
const STRING = /'[^']*'(?:'[^']*')*/.source;
const NAME = /"[^"]*"|`[^`]*`|\[[^\]]*\]/.source;
const PIECE = new RegExp(`\\bunistr\\((${STRING})\\)|${STRING}|${NAME}|\\bVALUES\\b|(?<=[(,]-?)Inf(?=[,)])`, 'g');
const ESCAPE = /\\(\\|u[\da-fA-F]{4})/g;

export function withPortableLiterals(sql: string): string {
  if (!/^(INSERT|REPLACE)\b/i.test(sql) || !/unistr\(|Inf[,)]/.test(sql)) return sql;
  let isInValues = false;
  return sql.replace(PIECE, (piece, escaped: string | undefined) => {
    isInValues ||= piece === 'VALUES';
    if (piece === 'Inf' && isInValues) return '9e999';
    // A dump uses only those two escapes. Any other is left to the reader.
    if (escaped === undefined || escaped.replace(ESCAPE, '').includes('\\')) return piece;
    const text = escaped.slice(1, -1).replaceAll("''", "'").replace(ESCAPE, characterOf);
    return `CAST(x'${Buffer.from(text).toString('hex')}' AS TEXT)`;
  });
}

function characterOf(_escape: string, code: string): string {
  return code === '\\' ? code : String.fromCharCode(parseInt(code.slice(1), 16));
}

/** Whether a string in the statement, such as a value or a default, has a CR LF in it. */
export function hasCrlfInString(sql: string): boolean {
  const pieces = sql.match(new RegExp(`${STRING}|${NAME}|--.*|/\\*[^]*?\\*/`, 'g')) ?? [];
  return pieces.some((piece) => piece.startsWith("'") && piece.includes('\r\n'));
}
