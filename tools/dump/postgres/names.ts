// Chooses the PostgreSQL name of every schema, object and column in a dump. Names are folded to lower case, rid of
// characters that PostgreSQL cannot store, cut to its 63 bytes, and given a suffix where two would clash. Each rename
// gives a warning.
import { quoteName, type SchemaObject, type SchemaReference } from '../../../engine/index.js';
import { describeObject, type DumpSource } from '../source.js';

const MAX_BYTES = 63;
/** Every PostgreSQL table has these columns, so a user's column cannot have one of their names. */
const SYSTEM_COLUMNS = ['tableoid', 'xmin', 'cmin', 'xmax', 'cmax', 'ctid'];
/** These share one namespace in a PostgreSQL schema. On a clash the earlier kind keeps its name. */
const RELATIONS = ['table', 'view', 'sequence', 'synonym', 'type', 'index', 'constraint'];

const encoder = new TextEncoder();

/**
 * Spells out NUL and lone surrogates, as in `_x0000_`. `psql` drops the rest of a line after a NUL, closing quote
 * included, and would then run the text of the next name as a command.
 */
const storable = (name: string): string =>
  name.replace(/[\0\p{Surrogate}]/gu, (character) => `_x${character.charCodeAt(0).toString(16).padStart(4, '0')}_`);

/** Returns a name that PostgreSQL stores as it is. */
function legalName(name: string, suffix = ''): string {
  const characters = [...storable(name)].slice(0, MAX_BYTES);
  while (encoder.encode(characters.join('') + suffix).length > MAX_BYTES) characters.pop();
  return characters.join('') + suffix;
}

/**
 * Folds a name's case. An unquoted name is upper case in Bowler and lower case in PostgreSQL, which folds only ASCII
 * letters. `label` is the name as it was typed.
 */
function folded(name: string, label = name): string {
  if (name !== name.toUpperCase()) return name;
  return label === name ? name.toLowerCase() : asciiLower(label);
}

const asciiLower = (text: string): string => text.replace(/[A-Z]+/g, (letters) => letters.toLowerCase());

function unusedName(wanted: string, isTaken: (name: string) => boolean): string {
  let name = legalName(wanted);
  for (let number = 2; isTaken(name); number++) name = legalName(wanted, `_${number}`);
  return name;
}

function reasonToRename(name: string): string {
  if (storable(name) !== name) return 'a name holds neither NUL nor half a surrogate pair';
  return legalName(name) === name ? 'its name is taken' : `its name has more than ${MAX_BYTES} bytes`;
}

/** Maps Bowler's names to PostgreSQL's. Every method returns a quoted name. */
export class Names {
  private readonly schemas = new Map([['APP', 'public']]);
  private readonly objects = new Map<number, string>();
  /** A column's name maps the same way in every table, so a query can be translated without resolving its columns. */
  private readonly columns = new Map<string, string>();
  private readonly warn: DumpSource['warn'];

  constructor({ objects, warn }: DumpSource) {
    this.warn = warn;
    this.nameSchemas(objects);
    this.nameObjects(objects);
    this.nameColumns(objects);
  }

  schema(name: string): string {
    return quoteName(this.schemas.get(name) ?? legalName(folded(name)));
  }

  unqualified({ id }: SchemaReference): string {
    return quoteName(this.objects.get(id)!);
  }

  qualified(object: SchemaReference): string {
    return `${this.schema(object.schema)}.${this.unqualified(object)}`;
  }

  /** Translates the name of a column, or an alias. */
  column(name: string): string {
    return quoteName(this.columns.get(name) ?? legalName(folded(name)));
  }

  private choose(what: string, wanted: string, isTaken: (name: string) => boolean): string {
    const name = unusedName(wanted, isTaken);
    if (name !== wanted) this.warn(`Renamed ${what} to ${name}: in PostgreSQL ${reasonToRename(wanted)}`);
    return name;
  }

  private nameSchemas(objects: readonly SchemaObject[]): void {
    for (const schema of objects) {
      if (schema.kind !== 'schema') continue;
      const wanted = folded(schema.name, schema.label);
      const allowed = wanted.replace(/^pg_/, '_pg_');
      if (allowed !== wanted)
        this.warn(`Renamed ${describeObject(schema)} to ${allowed}: PostgreSQL reserves the prefix pg_`);
      const taken = [...this.schemas.values()];
      this.schemas.set(
        schema.name,
        this.choose(describeObject(schema), allowed, (name) => taken.includes(name)),
      );
    }
  }

  private nameObjects(objects: readonly SchemaObject[]): void {
    const taken = new Set<string>();
    for (const object of RELATIONS.flatMap((kind) => objects.filter((it) => it.kind === kind))) {
      if (object.kind === 'type' && !object.values) continue;
      const keyOf = (name: string): string => `${object.schema}\0${name}`;
      const name = this.choose(describeObject(object), folded(object.name, object.label), (it) => taken.has(keyOf(it)));
      taken.add(keyOf(name));
      this.objects.set(object.id, name);
    }
  }

  private nameColumns(objects: readonly SchemaObject[]): void {
    const relations = objects.filter((object) => object.kind === 'table' || object.kind === 'view');
    const relationsByColumn = new Map<string, (typeof relations)[number][]>();
    for (const relation of relations) {
      for (const { name } of relation.columns) {
        if (!relationsByColumn.has(name)) relationsByColumn.set(name, []);
        relationsByColumn.get(name)!.push(relation);
      }
    }
    for (const [name, having] of relationsByColumn) {
      const neighbours = having.flatMap(({ columns }) => columns);
      const taken = new Set([...SYSTEM_COLUMNS, ...neighbours.map((other) => this.columns.get(other.name))]);
      const { label, sqlName } = neighbours.find((column) => column.name === name)!;
      const what = `column ${sqlName} of ${having.map(describeObject).join(', ')}`;
      this.columns.set(
        name,
        this.choose(what, folded(name, label), (it) => taken.has(it)),
      );
    }
  }
}
