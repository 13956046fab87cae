// The tagged templates `js` and `expr`, with which emitters write code (quasi-quotation). They return ESTree nodes,
// never text, so a name or value from SQL can't inject code. The templates are parsed at build time, by
// scripts/generate/templates.mjs. At run time a tag only looks up its template's builder and fills the holes.
import type * as ES from 'estree';
import type { Builders, Hole } from './holes.js';
import { expressions, statements } from './templates.generated.js';

export { literal } from './holes.js';

/** An expression of generated code. */
export type Js = ES.Expression;
export type Name = ES.Identifier;
/** A list of statements of generated code. */
export type Code = readonly ES.Statement[];

const buildersByTemplate = new Map<TemplateStringsArray, NonNullable<Builders[string]>>();

function builderOf(parts: TemplateStringsArray, builders: Builders): NonNullable<Builders[string]> {
  const build = builders[parts.join('$')];
  if (!build) throw new Error(`The template ${parts.join('…')} is newer than the build`);
  buildersByTemplate.set(parts, build);
  return build;
}

/**
 * Builds statements. A hole takes a node, a list of nodes, or a primitive, which becomes a literal.
 *
 * @example
 * js`if (${test}) { ${body}; }`
 */
export function js(parts: TemplateStringsArray, ...holes: Hole[]): Code {
  return (buildersByTemplate.get(parts) ?? builderOf(parts, statements))(holes) as Code;
}

/** Builds one expression. */
export function expr(parts: TemplateStringsArray, ...holes: Hole[]): Js {
  return (buildersByTemplate.get(parts) ?? builderOf(parts, expressions))(holes) as Js;
}
