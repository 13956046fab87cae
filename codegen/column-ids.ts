// Emits the table that numbers the distinct values of one key column, and the lookups in it, for keys.ts.
import type * as ES from 'estree';
import { ID_BIAS, cacheKeyId } from '../runtime/execution/operators/dictionary-cache.js';
import { KeyIds } from '../runtime/execution/operators/key-ids.js';
import { TextIds } from '../runtime/execution/operators/text-ids.js';
import { DICTIONARY_CODES } from '../runtime/storage/dictionary.js';
import { isInt, rangeOf, type KeyPart } from './key-parts.js';
import { isStoredWide, wordsOf } from './longs.js';
import { orNull, type Operand } from './operand.js';
import { dictionaryCodeOf, isHashedInPlace } from './stored-columns.js';
import { expr, js, type Code, type Js, type Name } from './template.js';
import type { ClassBuilder } from './class-builder.js';

/** A `Map` is quicker than `TextIds` for strings that exist already, unless there are more distinct ones than this. */
const MAX_MAPPED_STRINGS = 50_000;

export class ColumnIds {
  readonly table: Name;
  private readonly caches: ES.Statement[] = [];
  private hashesBytes: boolean;

  /**
   * `expected` estimates the distinct values. A table that `isShortLived` is created many times in an execution, so a cache
   * by dictionary code would cost more than it saves.
   */
  constructor(
    private readonly builder: ClassBuilder,
    hint: string,
    private readonly part: KeyPart,
    private readonly expected: number,
    private readonly isShortLived: boolean,
  ) {
    this.table = builder.local(hint);
    this.hashesBytes = part.form === 'string' && !isShortLived && expected > MAX_MAPPED_STRINGS;
  }

  /** Emits the creation of the table. Call it after every lookup has been generated. */
  declare(): Code {
    const { builder, part, expected } = this;
    const range = rangeOf(part.spread?.denseRange);
    let table = expr`new ${builder.runtime(this.hashesBytes ? TextIds : KeyIds)}(${
      range ? [expected, range.base, range.span] : [expected]
    })`;
    if (part.form === 'string' || part.form === 'other') table = builder.watchText(table);
    return js`const ${this.table} = ${table}; ${this.caches};`;
  }

  /** Emits a value's id. An unknown value is added if `adds` is set, and otherwise gives -1. */
  idOf(operand: Operand, adds: boolean): Js {
    const { builder } = this;
    const id = this.lookUp(operand, adds);
    const code = this.isShortLived ? undefined : dictionaryCodeOf(builder, operand.derivedFrom ?? operand);
    if (!code) return id;
    // Cache the id for each dictionary code, so that each distinct string is hashed once.
    const cache = builder.local(`${this.table.name} byCode`);
    this.caches.push(...js`const ${cache} = new Int32Array(${DICTIONARY_CODES});`);
    return expr`(${cache}[${code}] || ${builder.runtime(cacheKeyId)}(${cache}, ${code}, ${id})) - ${ID_BIAS}`;
  }

  private lookUp(operand: Operand, adds: boolean): Js {
    const { builder, table, part } = this;
    const byValue = (value: Js): Js => (adds ? expr`${table}.add(${value})` : expr`${table}.find(${value})`);
    const unlessNull = (id: Js): Js =>
      part.nullable && operand.isNull ? expr`${operand.isNull} ? ${byValue(expr`null`)} : ${id}` : id;
    if (part.form === 'string' && !this.isShortLived && isHashedInPlace(builder, operand)) {
      this.hashesBytes = true;
      const { vector, position } = operand.stored!.row.locate(operand.stored!.slot);
      return unlessNull(
        adds ? expr`${table}.addStored(${vector}, ${position})` : expr`${table}.findStored(${vector}, ${position})`,
      );
    }
    if (part.form === 'long' && builder.isHot && isStoredWide(operand)) {
      const words = wordsOf(builder, operand);
      return unlessNull(adds ? expr`${table}.addLong(${words})` : expr`${table}.findLong(${words})`);
    }
    if (adds && part.form === 'int' && (isInt(part) || operand.stored))
      return unlessNull(expr`${table}.addInt(${operand.derivedFrom ? orNull(operand) : operand.code})`);
    return byValue(orNull(operand));
  }
}
