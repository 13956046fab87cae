// The grammar layer's entry point. It turns SQL text into syntax trees, and has the scans that need no parser:
// splitting a script, and normalizing a statement for the statement cache. Other layers import only from here.

export { isReserved, keywords, quoteName } from './lexer/keywords.js';
export { isComplete, splitScript, type ScriptStatement } from './lexer/script.js';
export { normalizeSql, type NormalizedSql, type ExtractedLiteral } from './lexer/normalize.js';
export { parseExpression, parseStatement, parseType, type ParsedStatement } from './parse.js';
export { locate } from './syntax-error.js';
export type * from './tree/index.js';
