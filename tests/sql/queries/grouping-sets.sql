# GROUPING SETS, and columns that a grouped primary key determines.
> CREATE TABLE sales (id INT CONSTRAINT sales_key PRIMARY KEY, shop TEXT, item TEXT, n INT NOT NULL)
> INSERT INTO sales VALUES (1, 'x', 'bat', 1), (2, 'x', 'cap', 2), (3, 'y', 'bat', 4)
3 rows changed
> SELECT shop, item, SUM(n), GROUPING(shop, item) FROM sales GROUP BY GROUPING SETS (shop, (item), ()) ORDER BY 1, 2
x | NULL | 3 | 1
y | NULL | 4 | 1
NULL | bat | 5 | 2
NULL | cap | 2 | 2
NULL | NULL | 7 | 3
> SELECT shop, item, COUNT(DISTINCT n) FROM sales GROUP BY shop, GROUPING SETS (ROLLUP (item), GROUPING SETS (item))
  HAVING shop = 'y' ORDER BY 1, 2
y | bat | 1
y | bat | 1
y | NULL | 1
> SELECT COUNT(*) FROM (SELECT 1 FROM sales GROUP BY DISTINCT ROLLUP (shop), ROLLUP (shop, item)) v
6
> SELECT n, COUNT(*) FROM sales WHERE n > 9 GROUP BY GROUPING SETS ((), n, ())
NULL | 0
NULL | 0
> SELECT SUM(n) FROM sales GROUP BY GROUPING SETS ((), ())
7
7
> SELECT 'all' AS tag, 'all', shop FROM sales GROUP BY GROUPING SETS (tag, shop) ORDER BY tag DESC, shop
NULL | all | x
NULL | all | y
all | all | NULL
> SELECT n FROM sales GROUP BY GROUPING SETS (shop, item)
error 42Y36

> CREATE TABLE notes (sale INT, line INT, note TEXT, PRIMARY KEY (sale, line))
> INSERT INTO notes VALUES (1, 1, 'a'), (1, 2, 'b')
2 rows changed
> SELECT sales.*, COUNT(note) FROM sales LEFT JOIN notes ON sale = id GROUP BY id HAVING n < 4 ORDER BY item
1 | x | bat | 1 | 2
2 | x | cap | 2 | 0
> SELECT note, COUNT(*) FROM sales LEFT JOIN notes ON sale = id GROUP BY sale, line ORDER BY 1
a | 1
b | 1
NULL | 2
> SELECT (SELECT n + 1), RANK() OVER (ORDER BY n DESC) FROM sales GROUP BY id ORDER BY id
2 | 3
3 | 2
5 | 1
> SELECT item, shop FROM sales WHERE id = 1 GROUP BY id, ROLLUP (shop) ORDER BY shop
bat | x
bat | NULL

# It takes the whole key, of the same table, in every grouping set.
> SELECT note FROM notes GROUP BY sale
error 42Y36
> SELECT b.n FROM sales a, sales b GROUP BY a.id
error 42Y36
> SELECT n FROM sales GROUP BY ROLLUP (id)
error 42Y36
> SELECT n FROM sales GROUP BY id + 0
error 42Y36
> SELECT n FROM (SELECT * FROM sales) v GROUP BY id
error 42Y36
> SELECT GROUPING(n), n FROM sales GROUP BY id
error 42Y36
> CREATE TABLE loose (id INT PRIMARY KEY DEFERRABLE, code INT NOT NULL UNIQUE, n INT)
> SELECT n FROM loose GROUP BY id
error 42Y36
> SELECT n FROM loose GROUP BY code
error 42Y36

# A view or a cached statement that relies on the key depends on it.
> CREATE VIEW per_sale AS SELECT id, shop FROM sales GROUP BY id
> SELECT shop FROM sales GROUP BY id ORDER BY id
x
x
y
> ALTER TABLE sales DROP CONSTRAINT sales_key RESTRICT
error X0Y23
> ALTER TABLE sales DROP CONSTRAINT sales_key CASCADE
> SELECT * FROM per_sale
error 42X05
> SELECT shop FROM sales GROUP BY id ORDER BY id
error 42Y36
