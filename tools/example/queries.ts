// The example queries that the inspector offers.

/** Queries over the hat shop, the simplest first. */
export const exampleQueries: { title: string; sql: string }[] = [
  {
    title: 'Hats by colour',
    sql: `SELECT colour, COUNT(*) AS hats, MIN(price) AS cheapest
FROM hats
WHERE price < 100
GROUP BY colour
ORDER BY colour`,
  },
  {
    title: 'Felt hats by country and maker (eight tables)',
    sql: `SELECT countries.name AS country, makers.name AS maker, SUM(quantity * price) AS sales
FROM order_lines
  JOIN orders ON orders.id = order_lines.order_id
  JOIN customers ON customers.id = orders.customer_id
  JOIN cities ON cities.id = customers.city_id
  JOIN countries ON countries.id = cities.country_id
  JOIN hats ON hats.id = order_lines.hat_id
  JOIN makers ON makers.id = hats.maker_id
  JOIN styles ON styles.id = hats.style_id
WHERE styles.material = 'felt' AND orders.status = 'shipped'
GROUP BY countries.name, makers.name
ORDER BY sales DESC
LIMIT 10`,
  },
  {
    title: 'The orders of one day (try an index on placed)',
    sql: `SELECT id, customer_id, status
FROM orders
WHERE placed = DATE '2024-06-01'`,
  },
  {
    title: 'Running sales by month (a view and a window)',
    sql: `WITH months AS (
  SELECT MONTH(placed) AS month, SUM(total) AS sales FROM order_totals GROUP BY MONTH(placed)
)
SELECT month, sales, SUM(sales) OVER (ORDER BY month) AS so_far
FROM months
ORDER BY month`,
  },
  {
    title: 'Customers who never ordered (a subquery)',
    sql: `SELECT name, hat_size
FROM customers
WHERE NOT EXISTS (SELECT 1 FROM orders WHERE orders.customer_id = customers.id)
ORDER BY name`,
  },
  {
    title: 'Raise a price (a write that fires a trigger)',
    sql: `UPDATE hats SET price = price + 1 WHERE id = 7 RETURNING id, colour, price`,
  },
];
