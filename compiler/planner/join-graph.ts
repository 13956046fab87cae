// The join graph (query graph): a tree of filters and joins taken apart into relations and the terms between them, so
// that join-order.ts can put it together in any order. The graph decides how early each term may be tested, which keeps
// a new order from raising an error that the query as written would not.

import { and, compare, conjuncts, or } from '../plan/expressions.js';
import type { Column, Expression, Join, Plan } from '../plan/nodes.js';
import { indexedColumnOf, restrictionOf } from '../plan/restrictions.js';
import {
  isMovable,
  columnsOf,
  CORRELATED,
  outerColumnsOf,
  OVERFLOWS,
  overlaps,
  planTraits,
  referencesOf,
  MAY_FAIL,
  SUBQUERY,
  traitsOf,
  VOLATILE,
  type ColumnSet,
} from '../plan/properties.js';
import { classesOf, equatedColumns } from '../rewrite/equalities.js';

/** A set of a graph's relations, with a bit for each. */
export type Relations = bigint;

/** Whether `whole` has every relation of `part`. */
export const includes = (whole: Relations, part: Relations): boolean => (whole & part) === part;

/** One input of the join: a table, or any plan that the graph does not take apart. */
export interface Relation {
  readonly bit: Relations;
  readonly plan: Plan;
  /** How the relation joins the others. Unless this is `inner`, the relation is the right side of its join. */
  readonly type: Exclude<Join['type'], 'full'>;
  readonly nullAware: boolean;
  /** The terms of the relation's own join condition, unless the join is inner. */
  readonly on: readonly Expression[];
  /** The terms that read no other relation. */
  readonly local: Expression[];
  /** The equivalence classes in which the relation has a column. */
  readonly classes: EquivalenceClass[];
  /** The relations that must be joined before this one. */
  requires: Relations;
  /** The relation reads columns of other relations, so it runs again for each of their rows. */
  isLateral: boolean;
}

/** Columns of different relations that are all equal. Any two can be a join key. */
export type EquivalenceClass = readonly { readonly column: Column; readonly relation: Relation }[];

/** A term that can be tested once all of `relations` are joined. */
export interface Edge {
  readonly term: Expression;
  readonly relations: Relations;
  /** Local terms that were derived from this one. Their selectivity must not be counted a second time. */
  readonly implied?: Expression[];
}

/**
 * A left, semi or anti join acts on each row of its left side by itself, so its right side is a relation like any
 * other, which may come anywhere after the relations that it requires.
 */
export class JoinGraph {
  readonly relations: Relation[] = [];
  readonly edges: Edge[] = [];
  /** The terms that read no relation. */
  readonly constantTerms: Expression[] = [];
  /**
   * The terms that may fail, are volatile or run a correlated subquery. They are tested on the rows of the finished
   * join, in their written order.
   */
  readonly lastTerms: Expression[] = [];
  /** The terms that a relation tests tentatively. They are tested again on the rows of the finished join. */
  readonly retested: Expression[] = [];
  /** The query demands its written join order, with `joinOrder=FIXED`. */
  hasFixedOrder = false;
  private readonly owners = new Map<number, Relation>();

  constructor(root: Plan) {
    const terms: Expression[] = [];
    this.collect(root, terms, true);
    for (const relation of this.relations) {
      const lateral = this.relationsOf(outerColumnsOf(relation.plan));
      relation.isLateral ||= lateral !== 0n;
      relation.requires |=
        relation.on.reduce((all, term) => all | this.relationsOf(referencesOf(term)), lateral) & ~relation.bit;
      if (this.hasFixedOrder) relation.requires |= relation.bit - 1n;
    }
    const equalities: Expression[] = [];
    const connected = new Set(terms.filter(isMovable).map((term) => this.relationsOf(referencesOf(term))));
    // Whether an earlier term could be a guard for the next, which must then not run ahead of it.
    let isGuarded = false;
    for (const term of terms) {
      const relations = this.relationsOf(referencesOf(term));
      const traits = traitsOf(term);
      const isOfOne = (relations & (relations - 1n)) === 0n;
      const owner = isOfOne ? this.relations.find(({ bit, type }) => bit === relations && type === 'inner') : undefined;
      const isRiskyOrCostly = (traits & (MAY_FAIL | CORRELATED)) !== 0 && relations !== 0n;
      const mustWait = isRiskyOrCostly && (isGuarded || !this.isNeededAsKey(term, owner ? undefined : connected));
      if (traits & VOLATILE || mustWait) this.lastTerms.push(term);
      else if (relations === 0n) (traits & MAY_FAIL ? this.lastTerms : this.constantTerms).push(term);
      else if (equatedColumns(term)?.every((column) => this.owners.get(column.id)?.type === 'inner'))
        equalities.push(term);
      else if (owner) owner.local.push(this.tentatively(term, owner));
      else this.addEdge(term, relations);
      isGuarded ||= relations === 0n || (traits & MAY_FAIL) !== 0;
    }
    for (const members of new Set(classesOf(equalities).values())) this.addClass(members);
  }

  get all(): Relations {
    return (1n << BigInt(this.relations.length)) - 1n;
  }

  /** Returns the relations that the columns belong to. Columns from outside the graph are ignored. */
  relationsOf(columns: ColumnSet): Relations {
    let relations = 0n;
    for (const id of columns) relations |= this.owners.get(id)?.bit ?? 0n;
    return relations;
  }

  /** Adds the relations of a plan to the graph and its terms to `terms`. Returns the relations that it added. */
  private collect(plan: Plan, terms: Expression[], isTop: boolean): Relations {
    const add = (condition: Expression | undefined): void => conjuncts(condition).forEach((term) => terms.push(term));
    if (plan.kind === 'Filter' && (isTop || conjuncts(plan.predicate).every(isMovable))) {
      const below = this.collect(plan.input, terms, isTop);
      add(plan.predicate);
      return below;
    }
    if (
      plan.kind !== 'Join' ||
      plan.type === 'full' ||
      (!isTop && plan.type === 'inner' && traitsOf(plan.condition ?? and([])) & VOLATILE)
    ) {
      return this.addRelation(plan, 'inner', [], false).bit;
    }
    if (plan.expands) {
      const [rows, call] = [plan.left, plan.right].map((side) => this.addRelation(side, 'inner', [], false));
      call.requires |= rows.bit;
      call.isLateral = true;
      add(plan.condition);
      return rows.bit | call.bit;
    }
    this.hasFixedOrder ||= plan.fixed === true;
    const left = this.collect(plan.left, terms, false);
    if (plan.type === 'inner') {
      const right = this.collect(plan.right, terms, false);
      add(plan.condition);
      return left | right;
    }
    const relation = this.addRelation(plan.right, plan.type, conjuncts(plan.condition), plan.nullAware === true);
    // A join that may fail or is volatile must run for the same rows as written, so it waits for its whole left side.
    // An uncorrelated right side is no reason to wait: a hash join would run all of it, whatever the left side has.
    const guarded = outerColumnsOf(plan.right).size > 0 ? MAY_FAIL | VOLATILE : VOLATILE;
    const rightWaits = (planTraits(plan.right) & guarded) !== 0;
    if (rightWaits || !isMovable(plan.condition ?? and([]))) relation.requires = left;
    return left | relation.bit;
  }

  private addRelation(whole: Plan, type: Relation['type'], on: readonly Expression[], nullAware: boolean): Relation {
    // A plain filter on the table of a left, semi or anti join becomes local terms, which can then choose an index.
    const isFiltered =
      type !== 'inner' &&
      whole.kind === 'Filter' &&
      whole.input.kind === 'Scan' &&
      outerColumnsOf(whole).size === 0 &&
      isMovable(whole.predicate);
    const plan = isFiltered ? whole.input : whole;
    const bit = 1n << BigInt(this.relations.length);
    const local = isFiltered ? [...conjuncts(whole.predicate)] : [];
    // A lateral relation that may fail waits for every relation written before it, since any of them could be its
    // guard.
    const isGuarded =
      type === 'inner' &&
      outerColumnsOf(plan).size > 0 &&
      (planTraits(plan) & MAY_FAIL) !== 0 &&
      this.relationsOf(outerColumnsOf(plan)) !== 0n;
    const relation: Relation = {
      bit,
      plan,
      type,
      nullAware,
      on,
      local,
      classes: [],
      requires: isGuarded ? bit - 1n : 0n,
      isLateral: false,
    };
    this.relations.push(relation);
    for (const id of columnsOf(plan)) this.owners.set(id, relation);
    return relation;
  }

  /**
   * Whether a term that may fail should be evaluated early all the same. For a term of one relation (`connected` is
   * absent), that is so if it could be an index key, as in `id = 10 / ?`. For a term of several, it is so if the term
   * is the only equality that keeps them from a cross product.
   */
  private isNeededAsKey(term: Expression, connected: ReadonlySet<Relations> | undefined): boolean {
    const over = (side: Expression): Relations => this.relationsOf(referencesOf(side));
    if (!connected && term.kind === 'Call' && term.operation.membersOf)
      return indexedColumnOf(term.args[0]) !== undefined && over(term.args[1]) === 0n;
    if (!connected)
      return (
        restrictionOf(term, (side, other) => side.kind === 'Column' && over(other) === 0n && !isConstant(other)) !==
        undefined
      );
    const [left, right] = term.args;
    if (term.kind !== 'Compare' || term.operator !== '=' || connected.has(over(term))) return false;
    return over(left) !== 0n && over(right) !== 0n && (over(left) & over(right)) === 0n;
  }

  /**
   * Wraps a local term that may overflow in a Tentative. As written, a row that joins nothing never reaches the term,
   * so such a row must not make the statement fail.
   */
  private tentatively(term: Expression, { plan }: Relation): Expression {
    const mayOverflow = (node: Expression): boolean =>
      (traitsOf(node) & OVERFLOWS) !== 0 &&
      ((node.kind === 'Call' && overlaps(referencesOf(node), columnsOf(plan))) || node.args.some(mayOverflow));
    if (this.relations.length === 1 || traitsOf(term) & SUBQUERY || !mayOverflow(term)) return term;
    this.retested.push(term);
    return { kind: 'Tentative', args: [term], type: term.type, nullable: false };
  }

  /**
   * Adds a term over several relations. An OR also gives a local term to each relation that all its branches restrict:
   * `(a.x = 1 AND b.y = 2) OR (a.x = 3 AND b.y = 4)` implies `a.x = 1 OR a.x = 3`.
   */
  private addEdge(term: Expression, relations: Relations): void {
    const implied: Expression[] = [];
    this.edges.push({ term, relations, implied });
    if (term.kind !== 'Or' || traitsOf(term) & SUBQUERY) return;
    for (const { bit, type, local } of this.relations) {
      if (type !== 'inner' || (bit & relations) === 0n) continue;
      const parts = term.args.map((branch) =>
        conjuncts(branch).filter((part) => this.relationsOf(referencesOf(part)) === bit),
      );
      if (parts.some((part) => part.length === 0)) continue;
      implied.push(or(parts.map(and)));
      local.push(implied[implied.length - 1]);
    }
  }

  /** Adds an equivalence class. Two members in the same relation become a local term of that relation. */
  private addClass(columns: readonly Column[]): void {
    const members = new Map<Relation, Column>();
    for (const column of columns) {
      const relation = this.owners.get(column.id)!;
      const first = members.get(relation);
      if (first) relation.local.push(compare('=', first, column));
      else members.set(relation, column);
    }
    if (members.size < 2) return;
    const equal = [...members].map(([relation, column]) => ({ relation, column }));
    for (const relation of members.keys()) relation.classes.push(equal);
  }
}

/** Whether an expression has only constants in it. Constant folding leaves such an expression only if it fails. */
function isConstant(node: Expression): boolean {
  return node.kind === 'Constant' || (node.args.length > 0 && node.kind !== 'Subquery' && node.args.every(isConstant));
}
