// The types that the parts of the binder pass to each other: bound tables, bound queries and their columns.

import type { SqlType } from '../../runtime/types/index.js';
import type { Named, Relation } from '../../runtime/catalog/descriptors.js';
import type { AggregateCall, Expression, Plan } from '../plan/nodes.js';

/** A table as a query names it (a range variable): by its alias, or else by its own name and schema. */
export interface RangeVariable extends Named {
  readonly schema?: string;
  /** Whether its columns must be qualified with its name, as those of a trigger's NEW row must. */
  readonly qualifiedOnly?: boolean;
}

/** A column that a name can refer to. */
export interface Field extends Named {
  readonly value: Expression;
  readonly range?: RangeVariable;
  /** Under the alias of a join, the table inside the join that it belongs to. */
  readonly innerRange?: RangeVariable;
  /**
   * The table or view column that it comes from, for privileges and dependencies. A view's column has its position as
   * its slot. `isImage` marks a column of a trigger's OLD or NEW rows.
   */
  readonly origin?: { readonly relation: Relation; readonly slot: number; readonly isImage?: boolean };
  /** Set if USING or NATURAL has merged it with another column, so that only its qualified name finds it. */
  readonly merged?: boolean;
  /** How a stored definition must write it, if not as its range variable and name. */
  readonly spelling?: string;
  /** On the padded side of an outer join, a column that is NULL only where the whole row is missing. See whole-rows.ts. */
  readonly presence?: Expression;
  /** Set for the only column of a table function, which the function's alias names too. */
  readonly standsForRow?: boolean;
}

/** A bound item of FROM: a plan, and the columns of that plan that names can refer to. */
export interface BoundTable {
  readonly plan: Plan;
  readonly fields: readonly Field[];
}

/** One column of a query's result. */
export interface Selected extends Named {
  readonly value: Expression;
  /** Set if its name was made up, because it is an expression without an alias. */
  readonly anonymous?: boolean;
}

/** A bound query. Its outputs are expressions over the plan's columns, which the consumer of the rows evaluates. */
export interface BoundQuery {
  readonly plan: Plan;
  readonly outputs: readonly Selected[];
}

/** What the surroundings of a query tell the binder about it. */
export interface QueryOptions {
  /** For each output, the type to give it if it is an untyped parameter. */
  readonly hints?: readonly (SqlType | undefined)[];
  /** Set if the outputs are compared, so that a parameter must not be rounded to its hinted type. */
  readonly fit?: 'exact';
  /** Set under EXISTS, where the outputs don't matter. */
  readonly existence?: boolean;
}

/** A table that isn't in the catalog: one that WITH defines, or a trigger's transition table. */
export interface NamedTable extends Named {
  /** Binds one reference to the table, found at offset `at`. */
  readonly instantiate: (at: number) => BoundTable;
}

/** Collects the aggregate calls of one SELECT. */
export interface Grouping {
  readonly aggregates: AggregateCall[];
  /** The result columns of the calls so far, by signature, so that an equal call can share one. */
  known?: Map<string, Expression>;
  /** The fractions of percentiles, which must have one value for each group. */
  directArguments?: Expression[];
  /** The name of the clause being bound, if aggregates aren't allowed in it. */
  forbiddenIn: string | undefined;
}
