// Decides whether the name in a call means a user's function or a built-in one. In an ordinary statement, the user's wins.
//
// Stored SQL, such as a view's, must keep its meaning. It names a function made by CREATE FUNCTION with its schema, so a name
// without a schema is either built in or registered by the program. A function that was built in when file format 1 was
// current wins. For any later built-in function, such as MD5, the registered one wins, since an older view may call it.

import type * as Tree from '../../grammar/index.js';
import type { RoutineDescriptor } from '../../runtime/catalog/descriptors.js';
import type { Context } from './context.js';

/** The built-in functions and aggregates of file format 1. The list is fixed: don't add new functions to it. */
const FORMAT_1_FUNCTIONS = new Set(
  `ABS ABSVAL ACOS ASCII ASIN ATAN ATAN2 AVG BIGINT BOOL_AND BOOL_OR BTRIM CBRT CEIL CEILING CHAR CHARACTER_LENGTH
  CHAR_LENGTH CHR COALESCE CONCAT CONCAT_WS COS COSH COT COUNT DATE DATE_PART DATE_TRUNC DAY DEGREES DOUBLE
  ENDS_WITH EVERY EXP EXTRACT FLOOR GEN_RANDOM_UUID GREATEST HOUR INITCAP INSTR INT INTEGER LCASE LEAST LEFT
  LENGTH LN LOCATE LOG LOG10 LOG2 LOWER LPAD LTRIM MAKE_DATE MAKE_TIME MAKE_TIMESTAMP MAX MIN MINUTE MOD MONTH
  NULLIF OCTET_LENGTH PI POSITION POW POWER QUARTER RADIANS RAND RANDOM REPEAT REPLACE REVERSE RIGHT ROUND RPAD
  RTRIM SECOND SIGN SIN SINH SMALLINT SPLIT_PART SQRT STARTS_WITH STDDEV STDDEV_POP STDDEV_SAMP STRING_AGG
  STRPOS SUBSTR SUBSTRING SUM TAN TANH TIME TIMESTAMP TIMESTAMPADD TIMESTAMPDIFF TO_TIMESTAMP TRANSLATE TRIM
  TRUNC TRUNCATE UCASE UPPER VARCHAR VARIANCE VAR_POP VAR_SAMP WEEK YEAR`.split(/\s+/),
);

/** Returns the user's function or aggregate that a call names, if any. */
export function findFunction(
  name: Tree.QualifiedName,
  { resolver, isOutermost }: Context,
): RoutineDescriptor | undefined {
  if (isOutermost || name.schema) return resolver.findRoutine('function', name);
  const { key } = name.name;
  return FORMAT_1_FUNCTIONS.has(key.toUpperCase()) ? undefined : resolver.lookUp('registered', 'function', '', key);
}
