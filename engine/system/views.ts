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

/** Both names are in upper case. The view's `rows` takes a `SystemSource`. */
export function systemView(schema: string, name: string): SystemView | undefined {
  const views = schemas.get(schema);
  return views && Object.hasOwn(views, name) ? views[name]() : undefined;
}

export function systemViewNames(): [schema: string, name: string][] {
  return [...schemas].flatMap(([schema, views]) => Object.keys(views).map((name): [string, string] => [schema, name]));
}
