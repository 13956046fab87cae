// Emits the table that numbers the distinct values of one key column, and the lookups in it, for keys.ts.
import type * as ES from 'estree';
import { ID_BIAS, cacheKeyId } from '../runtime/execution/operators/dictionary-cache.js';
import { KeyIds } from '../runtime/execution/operators/key-ids.js';
import { TextIds } from '../runtime/execution/operators/text-ids.js';
import { DICTIONARY_CODES } from '../runtime/storage/dictionary.js';
import { isInt, rangeOf, type KeyPart } from './key-parts.js';
import { isStoredWide, wordsOf } from './longs.js';
import { orNull, type Operand } from './operand.js';
import { forComingRows, scannedRowOf, withPrefetch, type Prefetch } from './prefetch.js';
import { dictionaryCodeOf, isHashedInPlace } from './stored-columns.js';
import type { ScannedRow } from './stored-rows.js';
import { expr, js, type Code, type Js, type Name } from './template.js';
import type { ClassBuilder } from './class-builder.js';

/** A `Map` is quicker than `TextIds` for strings that exist already, unless there are more distinct ones than this. */
const MAX_MAPPED_STRINGS = 50_000;

export class ColumnIds {
  readonly table: Name;
  private readonly caches: ES.Statement[] = [];
  private hashesBytes: boolean;
  /** Whether the pages of the strings stay as they are, and in memory, for as long as the table is used. */
  private borrowsPages: boolean;
  /** For each operand whose ids are cached by dictionary code, that cache. */
  private readonly cacheOf = new Map<Operand, Name>();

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
    private readonly prefetches: boolean,
  ) {
    this.table = builder.local(hint);
    this.borrowsPages = builder.options.method === 'all' || builder.options.method === 'get';
    this.hashesBytes = part.form === 'string' && !isShortLived && expected > MAX_MAPPED_STRINGS;
  }

  /** Emits the creation of the table. Call it after every lookup has been generated. */
  declare(): Code {
    const { builder, part, expected } = this;
    const range = rangeOf(part.spread?.denseRange);
    let table = this.hashesBytes
      ? expr`new ${builder.runtime(TextIds)}(${expected}, ${this.borrowsPages})`
      : expr`new ${builder.runtime(KeyIds)}(${range ? [expected, range.base, range.span] : [expected]})`;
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
    this.cacheOf.set(operand, cache);
    this.caches.push(...js`const ${cache} = new Int32Array(${DICTIONARY_CODES});`);
    return expr`(${cache}[${code}] || ${builder.runtime(cacheKeyId)}(${cache}, ${code}, ${id})) - ${ID_BIAS}`;
  }

  /** Emits the id of a value that `idOf` has been given, if its dictionary code has one by now, and otherwise any number. */
  cachedIdOf(operand: Operand): Js | undefined {
    const cache = this.cacheOf.get(operand);
    const hasFewValues = (this.part.spread?.distinct ?? Infinity) < DICTIONARY_CODES;
    return cache && hasFewValues ? expr`${cache}[${dictionaryCodeOf(this.builder, operand)}] - ${ID_BIAS}` : undefined;
  }

  /** Emits `id` with prefetching, if that may pay. */
  private prefetching(operand: Operand, id: Js, prefetchOf: (row: ScannedRow) => Prefetch): Js {
    const row = this.prefetches && !this.part.spread?.denseRange ? scannedRowOf([operand]) : undefined;
    return row ? withPrefetch(this.builder, row, this.table, id, prefetchOf(row)) : id;
  }

  /** Emits the 32-bit integer that stands for a long which isn't NULL (see `KeyIds.addAsInt`). It evaluates the long twice. */
  intOf(operand: Operand, adds: boolean): Js {
    const { builder, table } = this;
    const words = wordsOf(builder, operand);
    const int = adds ? expr`${table}.addAsInt(${words})` : expr`${table}.findAsInt(${words})`;
    return this.prefetchingLong(operand, int);
  }

  private prefetchingLong(operand: Operand, id: Js): Js {
    const { builder, table } = this;
    const touch = (lookahead: Name): Js => expr`${table}.touchLong(${lookahead}, ${wordsOf(builder, operand)})`;
    return this.prefetching(operand, id, (row) => forComingRows(builder, row, touch));
  }

  private lookUp(operand: Operand, adds: boolean): Js {
    const { builder, table, part } = this;
    const byValue = (value: Js): Js => (adds ? expr`${table}.add(${value})` : expr`${table}.find(${value})`);
    const unlessNull = (id: Js): Js =>
      part.nullable && operand.isNull ? expr`${operand.isNull} ? ${byValue(expr`null`)} : ${id}` : id;
    if (part.form === 'string' && !this.isShortLived && isHashedInPlace(builder, operand)) {
      this.hashesBytes = true;
      if (builder.options.uncached.has(operand.stored!.row.table)) this.borrowsPages = false;
      const { vector, position } = operand.stored!.row.locate(operand.stored!.slot);
      const id = adds
        ? expr`${table}.addStored(${vector}, ${position})`
        : expr`${table}.findStored(${vector}, ${position})`;
      const prefetch: Prefetch = (lookahead, end) =>
        expr`${table}.touchStored(${lookahead}, ${vector}, ${position}, ${end})`;
      return unlessNull(this.prefetching(operand, id, () => prefetch));
    }
    if (part.form === 'long' && builder.isHot && isStoredWide(operand)) {
      const words = wordsOf(builder, operand);
      const id = adds ? expr`${table}.addLong(${words})` : expr`${table}.findLong(${words})`;
      return unlessNull(this.prefetchingLong(operand, id));
    }
    if (adds && part.form === 'int' && (isInt(part) || operand.stored)) {
      const id = expr`${table}.addInt(${operand.derivedFrom ? orNull(operand) : operand.code})`;
      const touch = (lookahead: Name): Js => expr`${table}.touchInt(${lookahead}, ${operand.code})`;
      return unlessNull(this.prefetching(operand, id, (row) => forComingRows(builder, row, touch)));
    }
    return byValue(orNull(operand));
  }
}
