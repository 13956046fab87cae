# Tests statements that are stored in the catalog with CREATE STATEMENT.

> CREATE TABLE t (id INT PRIMARY KEY, v TEXT)
> CREATE STATEMENT put AS INSERT INTO t (id, v) VALUES (?, ?)
> CREATE STATEMENT fetch_one AS SELECT * FROM t WHERE id = ?
> EXECUTE STATEMENT put USING 1, 'one'
> EXECUTE STATEMENT put USING VALUES (2, 'two')
> EXECUTE STATEMENT put USING 3
error 07000
> EXECUTE STATEMENT fetch_one USING 1 + 1
2 | two

# It is compiled again like a prepared statement.
> ALTER TABLE t ADD COLUMN w INT DEFAULT 5
> EXECUTE STATEMENT fetch_one USING 1
1 | one | 5
> DROP TABLE t
> EXECUTE STATEMENT fetch_one USING 1
error 42X05
> ALTER STATEMENT fetch_one RECOMPILE
error 42X05
> CREATE TABLE t (id INT)
> INSERT INTO t VALUES 1
1 row changed
> ALTER STATEMENT fetch_one RECOMPILE
> EXECUTE STATEMENT fetch_one USING 1
1
> DROP STATEMENT fetch_one
> EXECUTE STATEMENT fetch_one USING 1
error 42X94
