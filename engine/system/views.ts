// The registry of system views: INFORMATION_SCHEMA, SYS, and Derby's one-row table SYSIBM.SYSDUMMY1. The binder looks
// names up here, and treats a view as a table function that reads the catalog when the query runs.

import type { SystemView } from '../../runtime/catalog/dependencies.js';
import { constraintViews } from './constraint-views.js';
import { text, view, type Views } from './define-view.js';
import { privilegeViews } from './privilege-views.js';
import { relationViews } from './relation-views.js';
import { routineViews } from './routine-views.js';
import { sysViews } from './sys-views.js';

const schemas = new Map<string, Views>([
  ['INFORMATION_SCHEMA', { ...relationViews, ...constraintViews, ...routineViews, ...privilegeViews }],
  ['SYS', sysViews],
  ['SYSIBM', { SYSDUMMY1: () => view(() => ['Y']).with({ ibmreqd: text((value) => value) }) }],
]);

/** Looks up a view by its schema and name, both in upper case. Its `rows` function takes a `SystemSource`. */
export function systemView(schema: string, name: string): SystemView | undefined {
  const views = schemas.get(schema);
  return views && Object.hasOwn(views, name) ? views[name]() : undefined;
}

export function systemViewNames(): [schema: string, name: string][] {
  return [...schemas].flatMap(([schema, views]) => Object.keys(views).map((name): [string, string] => [schema, name]));
}
