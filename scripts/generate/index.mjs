import { compileGrammar } from './grammar.mjs';
import { compileTemplates } from './templates.mjs';

/** Writes the source files that are made from others. */
export function generateSources() {
  compileGrammar();
  compileTemplates();
}
