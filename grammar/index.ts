export { isReserved, keywords, quoteName } from './lexer/keywords.js';
export { isComplete, splitScript, type ScriptStatement } from './lexer/script.js';
export { normalizeSql, type NormalizedSql, type ShapeLiteral } from './lexer/normalize.js';
export { parseExpression, parseStatement, parseType, type ParsedStatement } from './parse.js';
export { locate } from './syntax-error.js';
export type * from './tree/index.js';
