// The types of the public API that `explain.ts` produces. `api/types.ts` re-exports them.

import type { PlanNode } from '../../compiler/plan/describe.js';

/** A schema object that a compiled statement relies on. If the object changes, the statement is compiled again. */
export interface Dependency {
  /** `table`, `view`, `index`, `constraint`, `trigger`, `function` and so on. */
  kind: string;
  /** The object's name, as it was declared. */
  name: string;
  /** The table that an index, constraint or trigger belongs to. */
  table?: string;
}

/** Each stage of a statement's compilation, as plain data. `Database.explain` returns it. */
export interface Explanation {
  /** The parsed query tree. Each node has a `kind`, and the offsets `at` and `end` of its text. */
  tree: unknown;
  /** The plan after binding (named `bind`) and after each optimizer pass, with whether the pass `changed` it. */
  passes: { name: string; changed: boolean; plan: PlanNode; text: string }[];
  /** The final plan. With `analyze`, its nodes also have their actual row counts and times. */
  plan: PlanNode;
  /** The final plan, printed as an indented tree. */
  text: string;
  /** The source of the JavaScript class that was generated for the statement. */
  code: string;
  /** For each line of `code`, the id of the plan node that the line belongs to, or 0 for none. */
  lines: number[];
  /** The schema objects that the plan relies on. */
  dependencies: Dependency[];
  /** How long each stage took, in milliseconds. `execute` is present only with `analyze`. */
  timings: { parse: number; bind: number; optimize: number; generate: number; load: number; execute?: number };
}
