// Writes JSON values and arrays in their SQL text forms, such as `{"a": 1}` and `{1,NULL,"a b"}`, which the engine reads back.
// The CSV writer, the command's output formats and the inspector use it, so it must also run in a browser.
import { JsonText, type TypeDetails } from '../../engine/index.js';

const NEEDS_QUOTES = /^$|^null$|[{}",\\ \t\n\r\v\f]/i;

const isJson = (typeName: TypeDetails['typeName']): boolean => typeName === 'JSON' || typeName === 'JSONB';

const jsonToText = (value: unknown): string => (value instanceof JsonText ? value.text : JSON.stringify(value));

function elementToText(value: unknown): string {
  if (typeof value === 'boolean') return value ? 't' : 'f';
  if (!(value instanceof Uint8Array)) return String(value);
  return `\\x${Array.from(value, (byte) => byte.toString(16).padStart(2, '0')).join('')}`;
}

function arrayToText(elements: readonly unknown[], toText: (value: unknown) => string): string {
  const items = elements.map((element) => {
    if (element === null) return 'NULL';
    const text = toText(element);
    return NEEDS_QUOTES.test(text) ? `"${text.replace(/["\\]/g, '\\$&')}"` : text;
  });
  return `{${items.join(',')}}`;
}

function writerOf({ typeName, elementTypeName }: TypeDetails): ((value: unknown) => string) | undefined {
  if (isJson(typeName)) return jsonToText;
  if (typeName !== 'ARRAY') return undefined;
  return (value) => arrayToText(value as unknown[], isJson(elementTypeName) ? jsonToText : elementToText);
}

/** Returns the rows with each JSON value and each array as its text. */
export function withTextForms<Row extends readonly unknown[]>(
  columns: readonly TypeDetails[],
  rows: Iterable<Row>,
): Iterable<Row | unknown[]> {
  const writers = columns.map(writerOf);
  if (!writers.some(Boolean)) return rows;
  return (function* () {
    for (const row of rows) yield row.map((value, at) => (value === null || !writers[at] ? value : writers[at](value)));
  })();
}
