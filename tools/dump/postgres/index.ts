// Writes a dump that `psql` loads into PostgreSQL. Schemas, enums, sequences, tables and rows come first, in one transaction,
// followed by indexes, constraints and views. Whatever PostgreSQL lacks, or would compute differently, is left out with
// a warning.
import type { SchemaObject, SchemaSynonym, SchemaView } from '../../../engine/index.js';
import { describeObject, type DumpSource, type Line } from '../source.js';
import { createComments } from './comments.js';
import { createTypes } from './enums.js';
import { MAX_COLUMNS } from './limits.js';
import { Names } from './names.js';
import { createIndexOrConstraint, createSequence, createTable, type PostgresTarget } from './tables.js';
import { Translator } from './translator.js';

const PREAMBLE = `-- Load with: psql -d DATABASE -f FILE
\\set ON_ERROR_STOP on
SET client_encoding = 'UTF8';
SET standard_conforming_strings = on;`;

const IN_JAVASCRIPT = 'its code is JavaScript';
const OF_THE_SERVER = "in PostgreSQL users and roles are the server's";

/** The kinds of object that are never dumped, each with the reason that its warning gives. */
const LEFT_OUT: Partial<Record<SchemaObject['kind'], string>> = {
  function: IN_JAVASCRIPT,
  procedure: IN_JAVASCRIPT,
  aggregate: IN_JAVASCRIPT,
  type: IN_JAVASCRIPT,
  trigger: 'in PostgreSQL it has to be written as a function',
  statement: 'PostgreSQL stores no statements',
  role: OF_THE_SERVER,
  membership: OF_THE_SERVER,
  grant: OF_THE_SERVER,
};

export function* dumpPostgres(source: DumpSource): Generator<Line> {
  const { objects, warn } = source;
  const names = new Names(source);
  const target: PostgresTarget = { ...source, names, translator: new Translator(source, names) };
  yield PREAMBLE;
  yield 'BEGIN;';
  for (const { kind, name } of objects)
    if (kind === 'schema') yield `CREATE SCHEMA IF NOT EXISTS ${names.schema(name)};`;
  yield* createTypes(target);
  for (const object of objects) {
    if (object.kind === 'sequence') yield* createSequence(object, target);
    if (object.kind === 'table') yield* createTable(object, target);
  }
  // Commit here, so that the rows stay loaded even if the server refuses a later key or view.
  yield 'COMMIT;\n';
  for (const object of objects) {
    if (object.kind === 'index' || object.kind === 'constraint') yield* createIndexOrConstraint(object, target);
  }
  yield* createViews(target);
  yield* createComments(target);
  for (const object of objects) {
    if (object.kind === 'type' && object.values) continue;
    const what = object.kind === 'grant' || object.kind === 'membership' ? object.sql : describeObject(object);
    if (LEFT_OUT[object.kind]) warn(`Left out ${what}: ${LEFT_OUT[object.kind]}`);
  }
}

/**
 * Creates each view after those it depends on. A synonym becomes a `SELECT *` view, which PostgreSQL can also update.
 */
function* createViews({ objects, names, translator, warn }: PostgresTarget): Generator<string> {
  const relations = objects.filter(({ kind }) => kind === 'table' || kind === 'view' || kind === 'synonym');
  const waiting = new Map(objects.flatMap((it) => (it.kind === 'view' || it.kind === 'synonym' ? [[it.id, it]] : [])));

  function* view(object: SchemaView): Generator<string> {
    for (const id of object.dependsOn) yield* create(id);
    if (object.columns.length > MAX_COLUMNS) {
      translator.missing.add(object.id);
      return warn(`Left out ${describeObject(object)}: PostgreSQL allows at most ${MAX_COLUMNS} columns`);
    }
    const query = translator.query(object.query, `Left out ${describeObject(object)}`);
    const columns = object.columns.map(({ name }) => names.column(name)).join(', ');
    if (query) yield `\nCREATE VIEW ${names.qualified(object)} (${columns}) AS\n${query};`;
    else translator.missing.add(object.id);
  }

  function* synonym(object: SchemaSynonym): Generator<string> {
    const inSchema = relations.filter(({ schema }) => schema === object.target.schema);
    const { name } = object.target;
    const found =
      inSchema.find((it) => it.name === name) ?? inSchema.find((it) => it.name.toUpperCase() === name.toUpperCase());
    if (found) yield* create(found.id);
    if (found && !translator.missing.has(found.id)) {
      yield `\nCREATE VIEW ${names.qualified(object)} AS SELECT * FROM ${names.qualified(found)};`;
    } else {
      translator.missing.add(object.id);
      warn(`Left out ${describeObject(object)}: what it stands for isn't there`);
    }
  }

  function* create(id: number): Generator<string> {
    const object = waiting.get(id);
    waiting.delete(id);
    if (object) yield* object.kind === 'view' ? view(object) : synonym(object);
  }

  for (const id of waiting.keys()) yield* create(id);
}
