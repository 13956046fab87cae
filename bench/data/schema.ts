// Parses a SQL script just far enough to load data into it: the names of its tables, and their columns' types. It uses
// regular expressions instead of Bowler's parser, so that the peers can run without Bowler.

const CONSTRAINT = /^(PRIMARY\s+KEY|FOREIGN\s+KEY|UNIQUE|CHECK|CONSTRAINT)\b/i;
const CREATE_TABLE = /^CREATE\s+TABLE\s+(?:IF\s+NOT\s+EXISTS\s+)?(\w+)\s*\(([^]*)\)$/i;

export interface Table {
  name: string;
  /** The CREATE TABLE statement. */
  ddl: string;
  /** `type` is the first word of the column's type, in upper case. */
  columns: { name: string; type: string }[];
}

export interface Schema {
  tables: Table[];
  /** The script's other statements, such as CREATE INDEX, which run once the tables are filled. */
  afterLoad: string[];
}

export function parseSchema(script: string): Schema {
  const statements = splitOutside(';', withoutComments(script));
  return {
    tables: statements.filter((sql) => CREATE_TABLE.test(sql)).map(parseTable),
    afterLoad: statements.filter((sql) => !CREATE_TABLE.test(sql)),
  };
}

export const withoutComments = (sql: string) => sql.replace(/('[^']*')|--.*|\/\*[^]*?\*\//g, (_, text) => text ?? ' ');

export function parseTable(ddl: string): Table {
  const [, name, body] = CREATE_TABLE.exec(ddl)!;
  const columns = splitOutside(',', body)
    .filter((definition) => !CONSTRAINT.test(definition))
    .map((definition) => {
      const [, column, type] = /^("[^"]+"|\w+)\s*(\w*)/.exec(definition)!;
      return { name: column, type: type.toUpperCase() };
    });
  return { name, ddl, columns };
}

/** Splits at each separator that is outside quotes and parentheses. */
function splitOutside(separator: string, text: string): string[] {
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
