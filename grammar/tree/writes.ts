// The syntax tree of INSERT, UPDATE, DELETE, MERGE and CALL.

import type { Name, QualifiedName, Span } from './common.js';
import type { Expression, Query, SelectItem, Subscript, TableName, TableReference } from './queries.js';

export type Write = Insert | Update | Delete | Merge;

interface WriteBase extends Span {
  readonly with?: Query['with'];
  readonly target: TableName;
  readonly returning?: readonly SelectItem[];
}

/** A column to be written, which may be qualified by its table. */
export interface TargetColumn {
  readonly table?: QualifiedName;
  readonly name: Name;
}

/** `SET (a, b) = (1, 2)` parses as two assignments. */
export interface Assignment extends TargetColumn {
  /** Present if only a part of the column is set, as in `SET tags[1] = 'a'`. */
  readonly subscripts?: readonly Subscript[];
  readonly value: Expression;
}

/** OVERRIDING SYSTEM VALUE stores the value given for an identity column, and OVERRIDING USER VALUE discards it. */
export interface Overriding extends Span {
  readonly whose: 'SYSTEM' | 'USER';
}

export interface Insert extends WriteBase {
  readonly kind: 'Insert';
  readonly columns?: readonly TargetColumn[];
  readonly overriding?: Overriding;
  /** Absent for DEFAULT VALUES. */
  readonly source?: Query;
  readonly onConflict?: OnConflict;
}

/** One part of an index's key: a column or an expression. */
export type KeyPart =
  | { readonly name: Name; readonly expression?: undefined }
  | { readonly name?: undefined; readonly expression: Expression };

export interface OnConflict extends Span {
  readonly keys?: readonly KeyPart[];
  /** The WHERE that follows the keys, which lets them name a partial index. */
  readonly predicate?: Expression;
  readonly constraint?: Name;
  /** Absent for DO NOTHING. */
  readonly set?: readonly Assignment[];
  readonly where?: Expression;
}

export interface Update extends WriteBase {
  readonly kind: 'Update';
  readonly set: readonly Assignment[];
  readonly from: readonly TableReference[];
  readonly where?: Expression;
  readonly currentOf?: Name;
}

export interface Delete extends WriteBase {
  readonly kind: 'Delete';
  /** The tables of USING. */
  readonly from: readonly TableReference[];
  readonly where?: Expression;
  readonly currentOf?: Name;
}

export interface Merge extends WriteBase {
  readonly kind: 'Merge';
  readonly source: TableReference;
  readonly on: Expression;
  readonly clauses: readonly MergeClause[];
}

export type MergeClause = Span & { readonly condition?: Expression } & (
    | { readonly action: 'UPDATE'; readonly set: readonly Assignment[] }
    | { readonly action: 'DELETE' }
    | { readonly action: 'NOTHING'; readonly isMatched: boolean }
    | {
        readonly action: 'INSERT';
        readonly columns?: readonly TargetColumn[];
        readonly overriding?: Overriding;
        readonly values: readonly Expression[];
      }
  );

export interface CallProcedure extends Span {
  readonly kind: 'CallProcedure';
  readonly name: QualifiedName;
  readonly args: readonly Expression[];
}
