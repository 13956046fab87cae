// Predicate implication: proves that the rows which meet some terms also meet the predicate of a partial index. The
// optimizer uses it to pick such an index, and the binder to find the arbiter of ON CONFLICT.
//
//   qty > 10          implies    qty > 5,  qty <> 0,  qty IS NOT NULL,  qty > 5 OR urgent
//   state IN (1, 2)   implies    state < 3
//
// A proof may be missed, which only costs the use of an index. It must never be wrong.

import { compareValues } from '../../runtime/types/sorting.js';
import type { Value } from '../../runtime/types/index.js';
import { constant, fingerprint, strictOperandsOf } from './expressions.js';
import type { Comparator, Constant, Expression } from './nodes.js';
import { restrictionOf } from './restrictions.js';
import { replaceNodes } from './traverse.js';

/** The steps after which a search gives up. Nested ANDs and ORs on both sides could take exponential time. */
const MAX_STEPS = 10_000;

/** The outcome of an attempt to prove an implication. */
export interface Proof {
  readonly holds: boolean;
  /** The positions of the auto-parameters for which another literal might give another outcome. */
  readonly inputs: ReadonlySet<number>;
}

/** Puts back the literals that became auto-parameters, and adds their positions to `inputs`. */
export function withLiterals(node: Expression, inputs: Set<number>): Expression {
  return replaceNodes(node, (inner) => {
    if (inner.kind !== 'Input' || inner.sample === undefined) return undefined;
    inputs.add(inner.position);
    return constant(inner.sample, inner.type);
  });
}

/** Tries to prove that `goal` is true wherever `fact` is. */
export function prove(fact: Expression, goal: Expression): Proof {
  const prover = new Prover();
  return { holds: prover.implies(fact, goal), inputs: prover.inputs };
}

/** A term that compares an expression with known values. Only `=` has several, of which the subject equals one. */
interface ValueTest {
  readonly subject: Expression;
  readonly operator: Comparator;
  readonly values: readonly Value[];
}

const isKnown = (node: Expression): boolean => node.kind === 'Constant' && node.value !== null;
const valueOf = (node: Expression): Value => (node as Constant).value;

function valueTestOf(term: Expression): ValueTest | undefined {
  const [first, ...rest] = term.args;
  if (term.kind === 'Column') return { subject: term, operator: '=', values: [true] };
  if (term.kind === 'Not' && first.kind === 'Column') return { subject: first, operator: '=', values: [false] };
  if (term.kind === 'InSet' && rest.every(isKnown))
    return { subject: first, operator: '=', values: [...term.values, ...rest.map(valueOf)] };
  const restriction = restrictionOf(term, (_, other) => isKnown(other));
  if (!restriction || restriction.operator === 'IS NOT') return undefined;
  const { subject, operator, value } = restriction;
  return { subject, operator: operator === 'IS' ? '=' : operator, values: [valueOf(value)] };
}

/** Whether `x known a` implies `x wanted b`. */
function comparisonImplies(known: Comparator, a: Value, wanted: Comparator, b: Value): boolean {
  const order = compareValues(a, b);
  const isAtMost = (known === '=' || known === '<' || known === '<=') && order <= 0;
  const isAtLeast = (known === '=' || known === '>' || known === '>=') && order >= 0;
  const isBelow = isAtMost && (order < 0 || known === '<');
  const isAbove = isAtLeast && (order > 0 || known === '>');
  const outcomes: Partial<Record<Comparator, boolean>> = {
    '=': isAtMost && isAtLeast,
    '<>': isBelow || isAbove || (known === '<>' && order === 0),
    '<': isBelow,
    '<=': isAtMost,
    '>': isAbove,
    '>=': isAtLeast,
  };
  return outcomes[wanted] === true;
}

/** Whether `node` is NULL wherever the expression with the fingerprint `subject` is. */
function isNullWith(node: Expression, subject: string): boolean {
  return fingerprint(node) === subject || strictOperandsOf(node).some((arg) => isNullWith(arg, subject));
}

class Prover {
  readonly inputs = new Set<number>();
  private steps = 0;

  implies(fact: Expression, goal: Expression): boolean {
    if (++this.steps > MAX_STEPS) return false;
    if (goal.kind === 'Constant') return goal.value === true;
    if (goal.kind === 'And') return goal.args.every((part) => this.implies(fact, part));
    if (fact.kind === 'Or') return fact.args.every((part) => this.implies(part, goal));
    if (goal.kind === 'Or' && goal.args.some((part) => this.implies(fact, part))) return true;
    if (fact.kind === 'And') return fact.args.some((part) => this.implies(part, goal));
    return goal.kind !== 'Or' && this.termImplies(fact, goal);
  }

  private termImplies(fact: Expression, goal: Expression): boolean {
    const negated = goal.kind === 'Not' ? goal.args[0] : undefined;
    if (negated?.kind === 'IsNull' && isNullWith(fact, fingerprint(negated.args[0]))) return true;
    const inputs = new Set<number>();
    const literal = withLiterals(fact, inputs);
    const isSame = fingerprint(literal) === fingerprint(goal);
    const known = valueTestOf(literal);
    const wanted = valueTestOf(negated?.kind === 'InSet' ? negated : goal);
    const isComparable = known && wanted && fingerprint(known.subject) === fingerprint(wanted.subject);
    if (!isSame && !isComparable) return false;
    for (const position of inputs) this.inputs.add(position);
    if (isSame) return true;
    const { operator, values } = known!;
    const meets = (a: Value): boolean =>
      negated?.kind === 'InSet'
        ? wanted!.values.every((b) => comparisonImplies(operator, a, '<>', b))
        : wanted!.values.some((b) => comparisonImplies(operator, a, wanted!.operator, b));
    return values.every(meets);
  }
}
