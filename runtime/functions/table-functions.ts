// The registry of built-in set-returning functions, such as UNNEST, which stand in FROM or in a select list. To add one, add
// an entry to a table in the file for its topic. compiler/bind/table-functions.ts binds the calls.

import { arrayTableFunctions } from './arrays.js';
import { jsonTableFunctions } from './json/expansion.js';
import { regexTableFunctions } from './regular-expressions.js';
import type { TableDefinition, TableFunctionTable, TableOverload } from './table-definition.js';

const tables: readonly TableFunctionTable[] = [arrayTableFunctions, jsonTableFunctions, regexTableFunctions];

export const tableFunctionNames: readonly string[] = tables.flatMap((table) => Object.keys(table));

/** Resolves a function by its upper-case name. Returns `undefined` if there is none for these arguments. */
export function resolveTableFunction(name: string, ...call: Parameters<TableDefinition>): TableOverload | undefined {
  for (const table of tables) {
    const overload = Object.hasOwn(table, name) ? table[name](...call) : undefined;
    if (overload) return overload;
  }
  return undefined;
}
