const CONSTRAINT = /^(PRIMARY\s+KEY|FOREIGN\s+KEY|UNIQUE|CHECK|CONSTRAINT)\b/i;
const CREATE_TABLE = /^CREATE\s+TABLE\s+(?:IF\s+NOT\s+EXISTS\s+)?(\w+)\s*\(([^]*)\)$/i;

/** Reads a script just far enough to load data: its tables with their column types, and its other statements. */
export function parseSchema(script) {
  const statements = splitOutside(';', withoutComments(script));
  return {
    tables: statements.filter((sql) => CREATE_TABLE.test(sql)).map(parseTable),
    afterLoad: statements.filter((sql) => !CREATE_TABLE.test(sql)),
  };
}

export const withoutComments = (sql) => sql.replace(/('[^']*')|--.*|\/\*[^]*?\*\//g, (_, text) => text ?? ' ');

export function parseTable(ddl) {
  const [, name, body] = CREATE_TABLE.exec(ddl);
  const columns = splitOutside(',', body)
    .filter((definition) => !CONSTRAINT.test(definition))
    .map((definition) => {
      const [, column, type] = /^("[^"]+"|\w+)\s*(\w*)/.exec(definition);
      return { name: column, type: type.toUpperCase() };
    });
  return { name, ddl, columns };
}

/** Splits at each separator that is outside quotes and parentheses. */
function splitOutside(separator, text) {
  const parts = [''];
  let depth = 0;
  for (const [token] of text.matchAll(/'[^']*'|"[^"]*"|[^]/g)) {
    if (token === '(') depth++;
    if (token === ')') depth--;
    if (token === separator && depth === 0) parts.push('');
    else parts[parts.length - 1] += token;
  }
  return parts.map((part) => part.trim()).filter(Boolean);
}
