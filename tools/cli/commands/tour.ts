// `bowler tour`: follows one query on the example database, printing its rows, its plan and its generated class, and
// then how the statement is recompiled after CREATE INDEX.
import { exampleScript } from '../../example/index.js';
import { printRows } from '../formats/index.js';
import { stdout } from '../output.js';
import { withSession } from '../with-session.js';

const QUERY = `SELECT status, COUNT(*) AS orders, MAX(id) AS latest
FROM orders
WHERE placed = ?
GROUP BY status`;
const DAY = '2024-06-01';
const INDEX = 'CREATE INDEX orders_by_day ON orders (placed)';

const heading = (text: string) => stdout.line(`\n${stdout.paint('bold', text)}\n`);
const block = (text: string) => stdout.line(text.trimEnd().replace(/^(?=.)/gm, '    '));

export async function tourCommand(): Promise<void> {
  await withSession({ path: undefined }, [], async ({ db, display }) => {
    db.exec(exampleScript);
    const statement = db.prepare<unknown[]>(QUERY).raw();
    const explain = () => db.explain(QUERY, { params: [DAY] });
    const printStats = () => block(`statement.stats: ${JSON.stringify(statement.stats)}`);
    stdout.line(
      'Bowler compiles each SQL statement to a JavaScript class. This tour follows one, in the database of a hat shop.',
    );

    heading(`1. A query, and its rows for ${DAY}`);
    block(QUERY);
    stdout.line();
    await printRows(statement.columns(), statement.all(DAY), display);

    heading('2. Its plan');
    block(explain().text);

    heading('3. The generated class, which V8 turns into machine code');
    block(explain().code);

    heading('4. After CREATE INDEX, the same statement compiles itself again');
    printStats();
    block(`\n${INDEX};\n`);
    db.exec(INDEX);
    statement.all(DAY);
    stdout.line();
    printStats();
    block(`\n${explain().text}`);

    heading('Next');
    block(
      'npx bowler           a shell\nnpx bowler inspect   this database in a page that shows every stage of a statement',
    );
  });
}
