// Autocompletion for the inspector's SQL editor, as a CodeMirror completion source built from the schema.
import type { Completion, CompletionSource } from '@codemirror/autocomplete';
import { syntaxTree } from '@codemirror/language';
import type { Relation, Schema, Vocabulary } from '../protocol.js';

const NAME = String.raw`(?:"(?:[^"]|"")+"|[\p{L}_][\p{L}\d_]*)`;
const NAMES = new RegExp(NAME, 'gu');
const QUALIFIER = new RegExp(String.raw`(${NAME})\.$`, 'u');
const WORD = /[\p{L}\d_]*$/u;

/** Returns the key by which names are compared: unquoted and in upper case. */
const keyOf = (name: string): string =>
  (name[0] === '"' ? name.slice(1, -1).replaceAll('""', '"') : name).toUpperCase();

const columnsOf = ({ columns, label }: Relation, boost: number): Completion[] =>
  columns.map((column) => ({ label: column.label, apply: column.sqlName, detail: `${column.type} · ${label}`, boost }));

/** Finds the tables that a statement mentions, keyed by name and also by the following word, which may be an alias. */
function mentionedIn(statement: string, relations: readonly Relation[]): Map<string, Relation> {
  const byName = new Map(relations.map((relation) => [relation.name.toUpperCase(), relation]));
  const words = (statement.match(NAMES) ?? []).map(keyOf);
  const mentioned = new Map<string, Relation>();
  words.forEach((word, at) => {
    const relation = byName.get(word);
    if (!relation) return;
    mentioned.set(word, relation);
    const alias = words[at + (words[at + 1] === 'AS' ? 2 : 1)];
    if (alias && !byName.has(alias) && !mentioned.has(alias)) mentioned.set(alias, relation);
  });
  return mentioned;
}

/** Offers the columns of the statement's tables first, then the schema's objects, functions and keywords. */
export function completionsFrom(
  { objects, systemViews, extensionViews }: Schema,
  { keywords, functionNames }: Vocabulary,
): CompletionSource {
  const relations = objects.filter((object) => object.kind === 'table' || object.kind === 'view');
  const functions = new Set(functionNames);
  const general: Completion[] = [
    ...objects
      .filter(({ kind }) => kind !== 'grant' && kind !== 'membership' && kind !== 'constraint')
      .map(({ kind, label, sqlName }) => ({
        label,
        apply: sqlName,
        detail: kind,
        boost: /table|view/.test(kind) ? 10 : -10,
      })),
    ...functionNames.map((label) => ({ label, detail: 'function', boost: -30 })),
    ...keywords.filter((word) => !functions.has(word)).map((label) => ({ label, boost: -20 })),
  ];

  return ({ state, pos, explicit }) => {
    if (/String|Comment/.test(syntaxTree(state).resolveInner(pos, -1).name)) return null;
    const text = state.doc.toString();
    const from = pos - WORD.exec(text.slice(Math.max(0, pos - 200), pos))![0].length;
    const qualifier = QUALIFIER.exec(text.slice(Math.max(0, from - 200), from))?.[1];
    if ((from === pos && !qualifier && !explicit) || /\d/.test(text.slice(from, pos)[0] ?? '')) return null;

    const end = text.indexOf(';', pos);
    const mentioned = mentionedIn(text.slice(text.lastIndexOf(';', pos - 1) + 1, end < 0 ? undefined : end), relations);
    const result = (options: Completion[]) => ({ from, options, validFor: /^[\p{L}\d_]*$/u });
    if (!qualifier) return result([...[...new Set(mentioned.values())].flatMap((it) => columnsOf(it, 20)), ...general]);

    const relation = mentioned.get(keyOf(qualifier));
    if (relation) return result(columnsOf(relation, 0));
    return result(
      [...relations, ...systemViews, ...extensionViews]
        .filter(({ schema }) => schema === keyOf(qualifier))
        .map(({ label }) => ({ label })),
    );
  };
}
