// Chooses the class of column vector for each representation of a SQL type.

import type { Representation } from '../types/types.js';
import type { Epoch } from './block.js';
import { BooleanVector, FloatVector, IntVector } from './number-vectors.js';
import { StringVector } from './string-vector.js';

/** One column of one segment. */
export type Vector = IntVector | FloatVector | BooleanVector | StringVector;

export function newVector(representation: Representation, epoch: Epoch, capacity: number): Vector {
  switch (representation) {
    case 'int':
      return new IntVector(epoch, capacity);
    case 'float':
    case 'exact':
      return new FloatVector(epoch, capacity);
    case 'boolean':
      return new BooleanVector(epoch, capacity);
    case 'string':
      return new StringVector(epoch, capacity);
  }
}

/** The least memory that a row takes in a vector of each representation. */
export const BYTES_PER_VALUE: Record<Representation, number> = { boolean: 1, int: 4, float: 8, exact: 8, string: 2 };
