// The entry point for generating source files (*.generated.ts). The build and Vitest's configuration both call it first.
import { compileGrammar } from './grammar.mjs';
import { compileTemplates } from './templates.mjs';

/** Brings the grammar's rules and the code templates up to date with their sources. */
export function generateSources() {
  compileGrammar();
  compileTemplates();
}
