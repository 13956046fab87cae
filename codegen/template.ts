import type * as ES from 'estree';
import type { Builders, Hole } from './holes.js';
import { expressions, statements } from './templates.generated.js';

export { literal } from './holes.js';

export type Js = ES.Expression;
export type Name = ES.Identifier;
export type Code = readonly ES.Statement[];

const known = new Map<TemplateStringsArray, NonNullable<Builders[string]>>();

function builderOf(parts: TemplateStringsArray, builders: Builders): NonNullable<Builders[string]> {
  const build = builders[parts.join('$')];
  if (!build) throw new Error(`The template ${parts.join('…')} is newer than the build`);
  known.set(parts, build);
  return build;
}

/**
 * Statements. The build parses each template in this folder (scripts/generate/templates.mjs).
 *
 * @example
 * js`if (${test}) { ${body}; }`
 */
export function js(parts: TemplateStringsArray, ...holes: Hole[]): Code {
  return (known.get(parts) ?? builderOf(parts, statements))(holes) as Code;
}

/** One expression. */
export function expr(parts: TemplateStringsArray, ...holes: Hole[]): Js {
  return (known.get(parts) ?? builderOf(parts, expressions))(holes) as Js;
}
