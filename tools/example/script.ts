// The SQL that builds the example database.

/** A hat shop. Its rows come from arithmetic on a counter, so the script is short and always gives the same data. */
export const exampleScript: string = `
CREATE TABLE countries (id INT PRIMARY KEY, name VARCHAR(40) NOT NULL UNIQUE);
CREATE TABLE cities (id INT PRIMARY KEY, name VARCHAR(40) NOT NULL, country_id INT NOT NULL REFERENCES countries);
CREATE TABLE makers (id INT PRIMARY KEY, name VARCHAR(40) NOT NULL UNIQUE, founded INT NOT NULL);
CREATE TABLE styles (id INT PRIMARY KEY, name VARCHAR(20) NOT NULL UNIQUE, material VARCHAR(20) NOT NULL);
CREATE TABLE hats (
  id INT PRIMARY KEY,
  maker_id INT NOT NULL REFERENCES makers,
  style_id INT NOT NULL REFERENCES styles,
  colour VARCHAR(20) NOT NULL,
  price DECIMAL(7, 2) NOT NULL CHECK (price > 0)
);
CREATE TABLE customers (
  id INT PRIMARY KEY,
  name VARCHAR(60) NOT NULL,
  city_id INT NOT NULL REFERENCES cities,
  hat_size INT NOT NULL CHECK (hat_size BETWEEN 50 AND 66)
);
CREATE TABLE orders (
  id INT PRIMARY KEY,
  customer_id INT NOT NULL REFERENCES customers,
  placed DATE NOT NULL,
  status VARCHAR(10) NOT NULL DEFAULT 'open'
);
CREATE TABLE order_lines (
  order_id INT NOT NULL REFERENCES orders ON DELETE CASCADE,
  line INT NOT NULL,
  hat_id INT NOT NULL REFERENCES hats,
  quantity INT NOT NULL CHECK (quantity > 0),
  PRIMARY KEY (order_id, line)
);
CREATE TABLE price_changes (
  id INT GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
  hat_id INT NOT NULL REFERENCES hats ON DELETE CASCADE,
  old_price DECIMAL(7, 2) NOT NULL,
  new_price DECIMAL(7, 2) NOT NULL
);

CREATE VIEW order_totals AS
  SELECT o.id, o.customer_id, o.placed, SUM(l.quantity * h.price) AS total
  FROM orders o JOIN order_lines l ON l.order_id = o.id JOIN hats h ON h.id = l.hat_id
  GROUP BY o.id, o.customer_id, o.placed;

CREATE TRIGGER log_price_change AFTER UPDATE OF price ON hats
  REFERENCING OLD AS earlier NEW AS later FOR EACH ROW
  INSERT INTO price_changes (hat_id, old_price, new_price) VALUES (later.id, earlier.price, later.price);

INSERT INTO countries VALUES (1, 'England'), (2, 'Italy'), (3, 'Portugal'), (4, 'Japan'), (5, 'Ecuador'), (6, 'Canada');
INSERT INTO cities VALUES
  (1, 'London', 1), (2, 'Luton', 1), (3, 'Stockport', 1), (4, 'Milan', 2), (5, 'Florence', 2), (6, 'Porto', 3),
  (7, 'Lisbon', 3), (8, 'Kyoto', 4), (9, 'Osaka', 4), (10, 'Cuenca', 5), (11, 'Quito', 5), (12, 'Guelph', 6),
  (13, 'Montréal', 6);
INSERT INTO makers VALUES
  (1, 'Brim & Crown', 1849), (2, 'Feltworks', 1902), (3, 'Casa Tesa', 1857), (4, 'Old Block', 1921),
  (5, 'Hatband Brothers', 1968), (6, 'Tall Order', 2011);
INSERT INTO styles VALUES
  (1, 'Bowler', 'felt'), (2, 'Fedora', 'felt'), (3, 'Panama', 'straw'), (4, 'Boater', 'straw'),
  (5, 'Beret', 'wool'), (6, 'Flat cap', 'wool'), (7, 'Top hat', 'silk');

INSERT INTO hats
  SELECT n, 1 + n % 6, 1 + n % 7, SPLIT_PART('black,grey,navy,camel,moss', ',', 1 + n % 5), 24.50 + n * 37 % 120
  FROM GENERATE_SERIES(1, 210) AS series (n);
INSERT INTO customers
  SELECT n,
    SPLIT_PART('Ada,Bruno,Chiara,Dev,Emi,Farah,Gil,Hana,Ivo,June,Kofi,Lena,Mateo,Noor,Otto,Pia,Rui,Sana,Theo', ',', 1 + n % 19)
      || ' ' || SPLIT_PART('Abara,Bell,Costa,Dunn,Endo,Ferri,Gray,Haas,Ito,Jara,Kerr,Lima,Mori,Nash,Ortiz,Park', ',', 1 + n % 16),
    1 + n * n % 307 % 13, 53 + n * 7 % 11
  FROM GENERATE_SERIES(1, 300) AS series (n);
INSERT INTO orders
  SELECT n, 1 + n * n % 2003 % 300, DATE '2024-01-01' + (n - 1) * 366 / 2000,
    CASE WHEN n > 1950 THEN 'open' WHEN n % 31 = 0 THEN 'returned' ELSE 'shipped' END
  FROM GENERATE_SERIES(1, 2000) AS series (n);
INSERT INTO order_lines
  SELECT o.id, n, 1 + (o.id * o.id + n * 577) % 1009 % 210, 1 + (o.id * n) % 7 / 3
  FROM orders o, GENERATE_SERIES(1, 3) AS series (n)
  WHERE n <= 1 + o.id % 3;

UPDATE hats SET price = price + 5 WHERE style_id = 1 AND colour = 'black';
`;
