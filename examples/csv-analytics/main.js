// Two ways to analyze a CSV file with SQL: query it in place with `read_csv`, or import it into a table.
import { fileURLToPath } from 'node:url';
import { Database } from 'bowlerdb';
import { importCsv, registerReadCsv } from 'bowlerdb/csv';

const path = fileURLToPath(new URL('sales.csv', import.meta.url));
const db = new Database();

// For one query, read the file where it is. The path must be a literal, because the columns depend on the file.
registerReadCsv(db);
const byProduct = db.prepare(`
  SELECT product, SUM(quantity) AS sold, SUM(quantity * price) AS revenue
  FROM read_csv('${path.replaceAll("'", "''")}')
  GROUP BY product
  ORDER BY revenue DESC`);
console.table(byProduct.all());

// For many queries, import the file once.
await importCsv(db, path, { table: 'sales' });
const byMonth = db.prepare(`
  WITH months AS (
    SELECT MONTH(sold_on) AS month, SUM(quantity * price) AS revenue FROM sales GROUP BY 1
  )
  SELECT month, revenue, SUM(revenue) OVER (ORDER BY month) AS to_date FROM months ORDER BY month`);
console.table(byMonth.all());
