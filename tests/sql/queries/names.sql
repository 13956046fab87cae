# Tests how a query resolves the names of schemas, tables and columns.

# An unquoted name matches as its upper case. Failing that, a name matches the only one that differs in case.
> CREATE TABLE Users (Id INT, "nick" TEXT)
> INSERT INTO users VALUES (1, 'ada')
1 row changed
> SELECT ID, "ID", "id", nick FROM "users"
1 | 1 | 1 | ada
> CREATE TABLE pair ("a" INT, "A" INT)
> INSERT INTO pair VALUES (1, 2)
1 row changed
> SELECT "a", "A", a FROM pair
1 | 2 | 2

# Few words are reserved.
> CREATE TABLE words (key INT, value INT, name INT, type INT, date INT, text INT, year INT, count INT, position INT)
> INSERT INTO words VALUES (1, 2, 3, 4, 5, 6, 7, 8, 9)
1 row changed
> SELECT key + value + name + type + date + text + year + count + position FROM words
45

# Creating an object creates its schema, and a view keeps reading the table that it was made on.
> CREATE TABLE shop.users (id INT)
> INSERT INTO shop.users VALUES (7)
1 row changed
> CREATE VIEW ids AS SELECT id FROM users
> SELECT app.users.id, shop.users.id FROM app.users, shop.users
1 | 7
> VALUES CURRENT SCHEMA
APP
> SET SCHEMA shop
> SELECT id, (SELECT id FROM app.ids) FROM users
7 | 1
> SELECT * FROM pair
error 42X05
> SET SCHEMA nowhere
error 42Y07

# An alias hides the table's own name.
> SELECT users.id FROM users u
error 42X04
> SELECT id FROM users a, users b
error 42X03

# A view's star covers a subquery's columns that have no name, or the same one.
> CREATE VIEW starred (a, b, c, d) AS SELECT * FROM users, (SELECT MAX(id) + 1, 2 AS n, 3 AS n FROM users) p
> SELECT * FROM starred
7 | 8 | 2 | 3
