// The cost model's constants. A cost is roughly a time in nanoseconds, as measured on generated code. The planner only
// compares costs, so their ratios matter and their scale does not.

/** The cost of each basic step. */
export const COST = {
  /** Starting a table scan, and then visiting each row. */
  scanStart: 150,
  scanRow: 1,
  /** An operator that is generated in line, such as a comparison. */
  test: 1.5,
  /** Comparing or hashing a string. */
  stringTest: 20,
  /** Calling a built-in function. */
  call: 10,
  /** One run of a correlated subquery. */
  subquery: 150,
  /** Descending a B+tree, and then fetching each row that it leads to. */
  indexSeek: 65,
  indexRow: 9,
  /** Added to a seek in a tree, or to the visit of a row in a table, that is too large for the processor's cache. */
  cacheMiss: 190,
  /** Added to the visit of a row that isn't in the block cache, less what a scan would pay to read it. */
  fileRead: 4000,
  /** Setting up a hash table or a buffer, and then putting each row in it. */
  buildStart: 300,
  buildRow: 18,
  /** Looking up one numeric key in a hash table. */
  probe: 5,
  /** Passing on one row that a lookup found or a buffer held. */
  match: 8,
  /** Finding a row's group and updating its aggregates. */
  groupRow: 10,
  /** One comparison of a sort, which makes about log2(rows) of them for each row. */
  sortComparison: 6,
};

/** No estimate of rows goes below this, so that the cost of later steps still tells plans apart. */
export const MIN_ROWS = 0.1;

/** A top-N sort that keeps less than this fraction of its rows drops most of them with one comparison. */
const TOP_N_FRACTION = 1 / 4;

/** The cost of sorting so many rows, of which only the first `limit` are wanted. */
export function sortCost(rows: number, limit = Infinity): number {
  const isTopN = limit < rows * TOP_N_FRACTION;
  const perRow = isTopN ? COST.probe : COST.buildRow + COST.sortComparison * Math.log2(rows + 2);
  return COST.buildStart + rows * perRow;
}

/** Returns the option of least cost, or the first of several that tie. */
export function cheapest<Option extends { readonly cost: number }>(options: readonly Option[]): Option | undefined {
  return options.reduce<Option | undefined>(
    (best, option) => (best && best.cost <= option.cost ? best : option),
    undefined,
  );
}

/** An estimate of few rows may be too low by this factor, and by this many rows more. */
const ESTIMATE_ERROR = { factor: 4, rows: 30 };

/**
 * The rows to plan for where too low an estimate would cost far more than too high a one: a loop that runs a query for
 * each row can then take quadratic time, whereas a hash join runs it once.
 */
export const pessimisticRows = (rows: number): number => rows * ESTIMATE_ERROR.factor + ESTIMATE_ERROR.rows;
