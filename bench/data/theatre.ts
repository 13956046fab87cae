// The script of the cold workload: what a test file of a theatre's stock-keeping program might run. It has 30 tables
// at scale 1, and ten statements on each. No two statements differ only in their literals, so no cache can match.
import { scaled } from './load.js';
import { seededRandom, type Random } from './random.js';

const THINGS = (
  'venues stages wardrobes costumes wigs masks shoes hats props swords lanterns flats drapes ladders ropes pulleys ' +
  'lamps gels dimmers cables speakers microphones scores scripts posters programmes seats trunks vans tools'
).split(' ');
const TEXT_COLUMNS = ['title', 'caption', 'maker', 'shelf', 'colour'];
const NUMBER_COLUMNS = ['quantity', 'grams', 'pence', 'repairs', 'season'];
const EXTRA_COLUMNS = ['notes VARCHAR(200)', 'insured INTEGER DEFAULT 0', 'width DOUBLE', 'barcode VARCHAR(20) UNIQUE'];
const WORDS = ['amber', 'brass', 'crimson', 'damask', 'ebony', 'felt', 'gilt', 'hessian'];
const QUERIES_PER_TABLE = 5;

export interface Script {
  /** The CREATE TABLE statements. */
  schema: string[];
  statements: { sql: string; parameters: (string | number)[] }[];
}

/** A table's name and those of two of its columns. Its `parent_id` refers to `parent`. */
interface Names {
  table: string;
  text: string;
  number: string;
  parent: string;
}

export function theatreScript(scale: number): Script {
  const random = seededRandom(41);
  const script: Script = { schema: [], statements: [] };
  const tables: string[] = [];
  for (let index = 0; index < scaled(THINGS.length, scale); index++) {
    const table = `${THINGS[index % THINGS.length]}_${index}`;
    // The first table is its own parent.
    const parent = index === 0 ? table : random.pick(tables);
    const names = { table, parent, text: random.pick(TEXT_COLUMNS), number: random.pick(NUMBER_COLUMNS) };
    tables.push(table);
    script.schema.push(createTable(names, random));
    script.statements.push(...statementsOn(names, random));
  }
  return script;
}

function createTable({ table, text, number, parent }: Names, { below }: Random): string {
  const columns = [
    'id INTEGER PRIMARY KEY',
    `parent_id INTEGER REFERENCES ${parent} (id)`,
    `${text} VARCHAR(40) NOT NULL`,
    `${number} INTEGER CHECK (${number} >= 0)`,
    ...EXTRA_COLUMNS.filter(() => below(2) === 0),
  ];
  return `CREATE TABLE ${table} (${columns.join(', ')})`;
}

/** Returns two inserts, an update, five queries, a delete and a last query. Rows 1 to 3 stay, for other tables' keys. */
function statementsOn(names: Names, { below, pick }: Random): Script['statements'] {
  const { table, text, number } = names;
  const insert = `INSERT INTO ${table} (id, parent_id, ${text}, ${number}) VALUES`;
  const tuples = [2, 3, 4, 5, 6].map(
    (id) => `(${id}, ${1 + below(Math.min(id - 1, 3))}, '${pick(WORDS)}', ${below(99)})`,
  );
  const queries = queriesOn(names);
  const chosen = Array.from({ length: QUERIES_PER_TABLE }, () => queries.splice(below(queries.length), 1)[0]);
  const texts = [
    `${insert} ${tuples.join(', ')}`,
    pick([
      `UPDATE ${table} SET ${number} = ${number} + 5 WHERE id = 2`,
      `UPDATE ${table} SET ${text} = UPPER(${text}), ${number} = NULL WHERE ${number} < 30`,
    ]),
    ...chosen,
    pick([`DELETE FROM ${table} WHERE id = 6`, `DELETE FROM ${table} WHERE id > 3 AND ${number} > 40`]),
    `SELECT * FROM ${table} ORDER BY id`,
  ];
  return [
    { sql: `${insert} (?, NULL, ?, ?)`, parameters: [1, pick(WORDS), below(99)] },
    ...texts.map((sql) => ({ sql, parameters: [] })),
  ];
}

const queriesOn = ({ table, text, number, parent }: Names) => [
  `SELECT ${text}, ${number} FROM ${table} WHERE id = 3`,
  `SELECT COUNT(*) AS n, MAX(${number}) AS most FROM ${table}`,
  `SELECT id FROM ${table} WHERE ${text} LIKE '%a%' ORDER BY id`,
  `SELECT id, ${text} FROM ${table} WHERE ${number} IS NOT NULL ORDER BY ${number} DESC, id LIMIT 2`,
  `SELECT DISTINCT ${text} FROM ${table} WHERE id IN (1, 2, 5) ORDER BY ${text}`,
  `SELECT ${text}, SUM(${number}) AS amount FROM ${table} GROUP BY ${text} ORDER BY ${text}`,
  `SELECT c.${text}, p.id FROM ${table} c JOIN ${parent} p ON p.id = c.parent_id ORDER BY c.id`,
  `SELECT p.id, COUNT(c.id) AS n FROM ${parent} p LEFT JOIN ${table} c ON c.parent_id = p.id GROUP BY p.id ORDER BY p.id`,
  `SELECT id FROM ${parent} p WHERE NOT EXISTS (SELECT 1 FROM ${table} c WHERE c.parent_id = p.id) ORDER BY id`,
  `SELECT id FROM ${table} WHERE ${number} = (SELECT MIN(${number}) FROM ${table}) ORDER BY id`,
  `SELECT id, CASE WHEN ${number} > 50 THEN 'many' ELSE LOWER(${text}) END AS remark FROM ${table} ORDER BY id`,
];
