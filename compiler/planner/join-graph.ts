import { and, compare, conjuncts, or } from '../plan/expressions.js';
import type { Column, Expression, Join, JoinKey, Plan } from '../plan/nodes.js';
import { restrictionOf } from '../plan/restrictions.js';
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

export const includes = (whole: Relations, part: Relations): boolean => (whole & part) === part;

export interface Relation {
  readonly bit: Relations;
  readonly plan: Plan;
  readonly type: Exclude<Join['type'], 'full'>;
  readonly nullAware: boolean;
  /** The condition of its own join, if that isn't inner. */
  readonly on: readonly Expression[];
  /** The terms that read no other relation. */
  readonly local: Expression[];
  /** What must be joined before it. */
  requires: Relations;
  /** It refers to the columns of other relations, so it runs for each of their rows. */
  isLateral: boolean;
}

export interface Edge {
  readonly term: Expression;
  readonly relations: Relations;
  /** The local terms that were drawn from it, whose selectivity it must not count again. */
  readonly implied?: Expression[];
}

/** A term as a key of a hash join whose build side has these columns. */
export function keyOf(term: Expression, built: ColumnSet): JoinKey | undefined {
  if (term.kind !== 'Compare' || (term.operator !== '=' && term.operator !== 'IS')) return undefined;
  const [a, b] = term.args;
  const matchesNull = term.operator === 'IS';
  // The search for a join order asks this of the same few equalities again and again.
  if (a.kind === 'Column' && b.kind === 'Column') {
    if (built.has(a.id) === built.has(b.id)) return undefined;
    return built.has(a.id) ? { left: b, right: a, matchesNull } : { left: a, right: b, matchesNull };
  }
  const isBuilt = (side: Expression, other: Expression): boolean =>
    referencesOf(side).size > 0 &&
    [...referencesOf(side)].every((id) => built.has(id)) &&
    !overlaps(referencesOf(other), built);
  const restriction = traitsOf(term) & VOLATILE ? undefined : restrictionOf(term, isBuilt);
  return restriction && { left: restriction.value, right: restriction.subject, matchesNull };
}

/**
 * A tree of filters and joins, taken apart so that it can be put together in any order. A left, semi or anti join
 * acts on each row by itself, so it can come anywhere after the relations that it refers to.
 */
export class JoinGraph {
  readonly relations: Relation[] = [];
  readonly edges: Edge[] = [];
  /** Columns of different relations that are all equal. */
  readonly classes: { readonly column: Column; readonly relation: Relation }[][] = [];
  /** Terms that read no relation. */
  readonly gates: Expression[] = [];
  /** Terms that must see only the rows of the finished join, or are too dear for more. In their order as written. */
  readonly last: Expression[] = [];
  /** The terms that were tested tentatively, for the rows of the finished join. */
  readonly retested: Expression[] = [];
  isFixed = false;
  private readonly owners = new Map<number, Relation>();

  constructor(root: Plan) {
    const terms: Expression[] = [];
    this.collect(root, terms, true);
    for (const relation of this.relations) {
      const lateral = this.relationsOf(outerColumnsOf(relation.plan));
      relation.isLateral = lateral !== 0n;
      relation.requires |=
        relation.on.reduce((all, term) => all | this.relationsOf(referencesOf(term)), lateral) & ~relation.bit;
      if (this.isFixed) relation.requires |= relation.bit - 1n;
    }
    const equalities: Expression[] = [];
    const connected = new Set(terms.filter(isMovable).map((term) => this.relationsOf(referencesOf(term))));
    let isGuarded = false;
    for (const term of terms) {
      const relations = this.relationsOf(referencesOf(term));
      const traits = traitsOf(term);
      const owner = this.relations.find(({ bit, type }) => bit === relations && type === 'inner');
      if (
        traits & VOLATILE ||
        (traits & (MAY_FAIL | CORRELATED) &&
          relations !== 0n &&
          (isGuarded || !this.isKey(term, owner ? undefined : connected)))
      )
        this.last.push(term);
      else if (relations === 0n) (traits & MAY_FAIL ? this.last : this.gates).push(term);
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

  relationsOf(columns: ColumnSet): Relations {
    let relations = 0n;
    for (const id of columns) relations |= this.owners.get(id)?.bit ?? 0n;
    return relations;
  }

  /** Returns the relations that it has added. */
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
    this.isFixed ||= plan.fixed === true;
    const left = this.collect(plan.left, terms, false);
    if (plan.type === 'inner') {
      const right = this.collect(plan.right, terms, false);
      add(plan.condition);
      return left | right;
    }
    const relation = this.addRelation(plan.right, plan.type, conjuncts(plan.condition), plan.nullAware === true);
    if ((planTraits(plan.right) | traitsOf(plan.condition ?? and([]))) & (MAY_FAIL | VOLATILE))
      relation.requires = left;
    return left | relation.bit;
  }

  private addRelation(whole: Plan, type: Relation['type'], on: readonly Expression[], nullAware: boolean): Relation {
    const isFiltered =
      type !== 'inner' &&
      whole.kind === 'Filter' &&
      whole.input.kind === 'Scan' &&
      outerColumnsOf(whole).size === 0 &&
      isMovable(whole.predicate);
    const plan = isFiltered ? whole.input : whole;
    const bit = 1n << BigInt(this.relations.length);
    const local = isFiltered ? [...conjuncts(whole.predicate)] : [];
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
      requires: isGuarded ? bit - 1n : 0n,
      isLateral: false,
    };
    this.relations.push(relation);
    for (const id of columnsOf(plan)) this.owners.set(id, relation);
    return relation;
  }

  /**
   * Whether a term that may fail is worth evaluating early all the same: as an index's key that needs no row, or as
   * the only thing between two tables and their cross product.
   */
  private isKey(term: Expression, connected: ReadonlySet<Relations> | undefined): boolean {
    const over = (side: Expression): Relations => this.relationsOf(referencesOf(side));
    if (!connected)
      return (
        restrictionOf(term, (side, other) => side.kind === 'Column' && over(other) === 0n && !isConstant(other)) !==
        undefined
      );
    const [left, right] = term.args;
    if (term.kind !== 'Compare' || term.operator !== '=' || connected.has(over(term))) return false;
    return over(left) !== 0n && over(right) !== 0n && (over(left) & over(right)) === 0n;
  }

  /** As written, a row that joins nothing never reaches the term, so it must not make the statement overflow. */
  private tentatively(term: Expression, { plan }: Relation): Expression {
    const mayOverflow = (node: Expression): boolean =>
      (traitsOf(node) & OVERFLOWS) !== 0 &&
      ((node.kind === 'Call' && overlaps(referencesOf(node), columnsOf(plan))) || node.args.some(mayOverflow));
    if (this.relations.length === 1 || traitsOf(term) & SUBQUERY || !mayOverflow(term)) return term;
    this.retested.push(term);
    return { kind: 'Tentative', args: [term], type: term.type, nullable: false };
  }

  /** An OR over several tables still says something of each, if every branch does. */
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

  private addClass(columns: readonly Column[]): void {
    const members = new Map<Relation, Column>();
    for (const column of columns) {
      const relation = this.owners.get(column.id)!;
      const first = members.get(relation);
      if (first) relation.local.push(compare('=', first, column));
      else members.set(relation, column);
    }
    if (members.size > 1) this.classes.push([...members].map(([relation, column]) => ({ relation, column })));
  }
}

/** Such an expression is left unfolded only because it fails. */
function isConstant(node: Expression): boolean {
  return node.kind === 'Constant' || (node.args.length > 0 && node.kind !== 'Subquery' && node.args.every(isConstant));
}
