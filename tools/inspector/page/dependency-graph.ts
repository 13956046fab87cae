import type { Dependency } from '../../../engine/index.js';
import type { Watched } from '../protocol.js';
import { classes, h, svg } from './dom.js';
import { oneLine } from './format.js';

const STATEMENT_HEIGHT = 42;
const STATEMENT_GAP = 8;
const PROVIDER_HEIGHT = 24;
const GROUP_GAP = 6;

export const keyOf = ({ kind, name, table }: Dependency): string => JSON.stringify([kind, name, table]);

/** A table or another provider that stands alone, with those that belong to it. */
interface Group {
  readonly name: string;
  readonly providers: Map<string, Dependency>;
}

function groupsOf(watched: readonly Watched[]): Group[] {
  const groups = new Map<string, Group>();
  for (const provider of watched.flatMap(({ dependencies, stale }) => [
    ...dependencies,
    ...(stale?.next?.dependencies ?? []),
  ])) {
    const name = provider.table ?? provider.name;
    if (!groups.has(name)) groups.set(name, { name, providers: new Map() });
    groups.get(name)!.providers.set(keyOf(provider), provider);
  }
  return [...groups.values()];
}

/** Whether a reason such as `DROP INDEX users_age` names the provider. */
const isCause = ({ kind, name }: Dependency, because = ''): boolean =>
  `${because.toUpperCase().replaceAll('"', '')} `.includes(` ${kind} ${name} `.toUpperCase());

export interface GraphActions {
  readonly onStatement: (sql: string) => void;
  readonly onProvider: (provider: Dependency) => void;
}

/** Statements on the left, what they rely on to the right. `chosen` is a statement's text or a provider's key. */
export function dependencyGraph(
  watched: readonly Watched[],
  chosen: string | undefined,
  actions: GraphActions,
): HTMLElement {
  const groups = groupsOf(watched);
  const rowOf = new Map(groups.flatMap(({ providers }, at) => [...providers.keys()].map((key) => [key, at] as const)));
  const uses = ({ dependencies }: Watched, key?: string): boolean => dependencies.some((other) => keyOf(other) === key);
  const current = watched.find(({ sql }) => sql === chosen);

  const statements = watched.map((statement) => {
    const { sql, title, stale, compilations } = statement;
    const state = stale
      ? `invalid: ${stale.because}`
      : compilations > 1
        ? `valid, compiled ${compilations} times`
        : 'valid';
    return h(
      'button',
      {
        type: 'button',
        class: classes('statement', stale && 'invalid', uses(statement, chosen) && 'linked'),
        title: sql,
        'data-key': sql,
        'aria-pressed': statement === current,
        onclick: () => actions.onStatement(sql),
      },
      h('span', {}, title ?? oneLine(sql)),
      h('small', {}, state),
    );
  });

  const rows = groups.map(({ providers }) =>
    h(
      'div',
      { class: 'group' },
      [...providers]
        .sort(([, a], [, b]) => Number(a.table !== undefined) - Number(b.table !== undefined))
        .map(([key, provider]) => {
          const because = watched.find(({ stale }) => isCause(provider, stale?.because))?.stale?.because;
          return h(
            'button',
            {
              type: 'button',
              class: classes(
                'provider',
                because && 'cause',
                because?.startsWith('DROP') && 'dropped',
                current && uses(current, key) && 'linked',
              ),
              title: because ?? `${provider.kind} ${provider.name}`,
              'data-key': key,
              'aria-pressed': key === chosen,
              onclick: () => actions.onProvider(provider),
            },
            h('small', {}, provider.kind),
            h('span', {}, provider.name),
          );
        }),
    ),
  );

  const heights = [watched.length * (STATEMENT_HEIGHT + STATEMENT_GAP), groups.length * (PROVIDER_HEIGHT + GROUP_GAP)];
  const edges = watched.flatMap((statement, at) => {
    const { dependencies, stale } = statement;
    const from = at * (STATEMENT_HEIGHT + STATEMENT_GAP) + STATEMENT_HEIGHT / 2;
    return [...new Set(dependencies.map((provider) => rowOf.get(keyOf(provider))!))].map((row) => {
      const to = row * (PROVIDER_HEIGHT + GROUP_GAP) + PROVIDER_HEIGHT / 2;
      const isLinked = statement === current || (uses(statement, chosen) && rowOf.get(chosen!) === row);
      const isBroken = [...groups[row].providers.values()].some((provider) => isCause(provider, stale?.because));
      return svg('path', {
        class: classes(isLinked && 'linked', isBroken && 'broken'),
        d: `M0,${from} C60,${from} 60,${to} 120,${to}`,
      });
    });
  });

  const sizes = `--statement: ${STATEMENT_HEIGHT}px; --statement-gap: ${STATEMENT_GAP}px; --provider: ${PROVIDER_HEIGHT}px; --group-gap: ${GROUP_GAP}px`;
  return h(
    'div',
    { class: 'dependencies', style: sizes },
    h('h3', {}, 'Prepared statements'),
    h('h3', {}, 'Their providers'),
    h('div', { class: 'statements' }, statements),
    svg('svg', { width: 120, height: Math.max(...heights), 'aria-hidden': true }, edges),
    h('div', { class: 'providers' }, rows),
  );
}
