// The column metadata that every output format receives.
import type { ColumnInfo } from '../../../engine/node.js';

export type Columns = readonly Omit<ColumnInfo, 'nullable'>[];
