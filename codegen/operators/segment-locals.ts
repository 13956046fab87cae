// Keeps an ungrouped aggregate's totals in local variables, and so in registers, while a scan goes through one segment:
//
//   let sum = totals.values[0];
//   for (…each row of the segment…) sum += price[row];
//   totals.values[0] = sum;
//
// accumulators.ts asks for the variables, and scan.ts puts their loads and stores around its loop.
import type * as ES from 'estree';
import type { Plan, Scan } from '../../compiler/plan/nodes.js';
import { SEGMENT_ROWS } from '../../runtime/storage/layout.js';
import { js, type Code, type Js, type Name } from '../template.js';
import type { ClassBuilder } from '../class-builder.js';

export class SegmentLocals {
  readonly loads: ES.Statement[] = [];
  readonly stores: ES.Statement[] = [];
  private readonly names = new Map<number, Name>();

  /** `hasJoins` says that the loop may give any number of rows for a segment. */
  constructor(
    private readonly builder: ClassBuilder,
    private readonly hasJoins: boolean,
  ) {}

  /** Whether the sum of one segment's values, whose magnitudes are at most `bound`, is sure to be a safe integer. */
  cannotOverflow(bound: number | undefined): boolean {
    return !this.hasJoins && bound !== undefined && bound * SEGMENT_ROWS <= Number.MAX_SAFE_INTEGER;
  }

  /** Returns a variable that starts each segment at 0, and is then added to the exact sum at a slot of `totals`. */
  subtotal(totals: Name, slot: number): Name {
    const name = this.builder.local('subtotal');
    this.loads.push(...js`let ${name} = 0;`);
    this.stores.push(...js`${totals}.add(${slot}, ${name});`);
    return name;
  }

  /** Returns the variable that stands for `stored`, the total at this slot, inside the loop. */
  holding(slot: number, stored: Js, hint: string): Name {
    let name = this.names.get(slot);
    if (name) return name;
    name = this.builder.local(hint);
    this.names.set(slot, name);
    this.loads.push(...js`let ${name} = ${stored};`);
    this.stores.push(...js`${stored} = ${name};`);
    return name;
  }
}

/** The locals that have been asked of each scan, until that scan is generated. */
const requestsOf = (builder: ClassBuilder): Map<Scan, SegmentLocals> => builder.once(requestsOf, () => new Map());

/**
 * Returns the locals for a consumer of `input`, or undefined unless all of its rows come straight from the loop of one full
 * scan. An operator in between must neither buffer rows, nor leave that loop early, nor run a large loop of its own, which
 * would have to stay in the same method.
 */
export function localsFor(builder: ClassBuilder, input: Plan): SegmentLocals | undefined {
  let source = input;
  let hasJoins = false;
  for (;;) {
    hasJoins ||= source.kind === 'Join';
    if (source.kind === 'Filter' || source.kind === 'Project') source = source.input;
    else if (source.kind === 'Join' && source.keys && source.type !== 'full') source = source.left;
    else break;
  }
  if (!builder.isHot || source.kind !== 'Scan' || source.access.method !== 'table') return undefined;
  const locals = new SegmentLocals(builder, hasJoins);
  requestsOf(builder).set(source, locals);
  return locals;
}

/** Emits a scan's loop over one segment, with the locals that its body uses. */
export function withSegmentLocals(builder: ClassBuilder, node: Scan, loop: Code): Code {
  const locals = requestsOf(builder).get(node);
  requestsOf(builder).delete(node);
  return locals ? [...locals.loads, ...loop, ...locals.stores] : loop;
}
