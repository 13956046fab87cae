// Emits the prefetching of a large hash table's slots, for keys that are columns of the row that a scan is on. It changes no
// result. runtime/execution/operators/lookahead.ts explains why it pays.
import { Lookahead, LOOKAHEAD_ROWS } from '../runtime/execution/operators/lookahead.js';
import { ROW_ID, type Operand } from './operand.js';
import { ScannedRow } from './stored-rows.js';
import { sequence } from './syntax.js';
import { expr, js, type Js, type Name } from './template.js';
import type { ClassBuilder } from './class-builder.js';

/** Returns the scan's row if all operands are its columns. */
export function scannedRowOf(operands: readonly Operand[]): ScannedRow | undefined {
  const row = operands[0]?.stored?.row;
  const areItsColumns = operands.every(({ stored }) => stored?.row === row && stored?.slot !== ROW_ID);
  return row instanceof ScannedRow && areItsColumns ? row : undefined;
}

/** Emits a prefetch, given the `Lookahead` and the position after the last row to prefetch. */
export type Prefetch = (lookahead: Name, end: Js) => Js;

/** Emits `lookup`, preceded now and then by a prefetch. */
export function withPrefetch(builder: ClassBuilder, row: ScannedRow, table: Name, lookup: Js, prefetch: Prefetch): Js {
  const lookahead = builder.state(`${table.name} lookahead`, expr`new ${builder.runtime(Lookahead)}()`);
  const end = expr`Math.min(${row.position} + ${LOOKAHEAD_ROWS}, ${row.segment}.length)`;
  return sequence([expr`${lookahead}.isDue(${row.position}, ${table}) && ${prefetch(lookahead, end)}`, lookup]);
}

/** A prefetch that runs `touch` for each coming row. The row's columns are those of each in turn. */
export function forComingRows(builder: ClassBuilder, row: ScannedRow, touch: (lookahead: Name) => Js): Prefetch {
  return (lookahead, end) => {
    const [ahead, last] = [builder.local('ahead'), builder.local('end')];
    const body = js`
      for (let ${ahead} = ${row.position}, ${last} = ${end}; ${ahead} < ${last}; ${ahead}++) {
        ${row.movedTo(ahead, () => touch(lookahead))};
      }
      ${lookahead}.touchAll();`;
    return builder.method('prefetch', body);
  };
}
