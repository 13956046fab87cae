// JSON_AGG, JSON_OBJECT_AGG and their JSONB forms, for ../aggregates.ts.

import type { Accumulator, Aggregation } from '../../types/operation.js';
import { checkLength } from '../../types/text.js';
import { TEXT, type SqlType, type Value } from '../../types/types.js';
import { encoderOf, finisherOf, keyEncoderOf } from './encoding.js';
import { forBothTypes } from './signatures.js';

type Definition = (args: readonly SqlType[]) => Omit<Aggregation, 'name'> | undefined;

/** Collects the JSON text of one item for each row. */
class JsonItems implements Accumulator {
  private text: string | null = null;

  constructor(
    private readonly encode: (first: Value, second: Value) => string,
    private readonly finish: (items: string) => string,
  ) {}

  add(first: Value, second: Value): void {
    this.append(this.encode(first, second));
  }
  merge(later: this): void {
    if (later.text !== null) this.append(later.text);
  }
  result(): Value {
    return this.text === null ? null : this.finish(this.text);
  }

  private append(items: string): void {
    checkLength((this.text?.length ?? 0) + items.length);
    this.text = this.text === null ? items : `${this.text}, ${items}`;
  }
}

const typed = (args: readonly SqlType[]): SqlType[] => args.map((type) => (type.name === 'NULL' ? TEXT : type));

function arrayAggregate(result: SqlType): Definition {
  return (args) => {
    const params = typed(args);
    const encode = params.length === 1 && encoderOf(params[0]);
    if (!encode) return undefined;
    const finish = finisherOf(result, params);
    const create = () => new JsonItems(encode, (items) => finish(`[${items}]`));
    return { params, result, keepsNulls: true, keepsRows: true, create };
  };
}

function objectAggregate(result: SqlType): Definition {
  return (args) => {
    if (args.length !== 2) return undefined;
    const params = typed(args);
    const encodeKey = keyEncoderOf(params[0], `The first argument of ${result.name}_OBJECT_AGG`);
    const encodeValue = encoderOf(params[1]);
    if (!encodeKey || !encodeValue) return undefined;
    const encode = (key: Value, value: Value): string => `${encodeKey(key)} : ${encodeValue(value)}`;
    const finish = finisherOf(result, params);
    const create = () => new JsonItems(encode, (items) => finish(`{ ${items} }`));
    return { params, result, keepsNulls: true, keepsRows: true, create };
  };
}

export const jsonAggregates = forBothTypes((type) => ({
  AGG: arrayAggregate(type),
  OBJECT_AGG: objectAggregate(type),
}));
