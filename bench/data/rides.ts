// The dataset of the analytic workload: three years of a city's bike hire as a star schema, with 600,000 rides at scale
// 1. Rides come in date order, riders and stations are skewed, rider ids are sparse, and two columns have NULLs.
import type { RowValues } from '../engines/engine.js';
import { generate, scaled, type Dataset } from './load.js';
import { seededRandom, type Random } from './random.js';
import { parseSchema, type Table } from './schema.js';

const schema = parseSchema(`
  CREATE TABLE calendar (
    day_id INTEGER PRIMARY KEY, on_date DATE NOT NULL, weekday INTEGER NOT NULL, weather VARCHAR(10) NOT NULL
  );
  CREATE TABLE stations (
    station_id INTEGER PRIMARY KEY, station VARCHAR(40) NOT NULL, district VARCHAR(20) NOT NULL, docks INTEGER NOT NULL
  );
  CREATE TABLE bikes (bike_id INTEGER PRIMARY KEY, model VARCHAR(20) NOT NULL, built INTEGER NOT NULL);
  CREATE TABLE riders (
    rider_id INTEGER PRIMARY KEY, email VARCHAR(60) NOT NULL, tariff VARCHAR(10) NOT NULL, born INTEGER
  );
  CREATE TABLE rides (
    ride_id INTEGER PRIMARY KEY, day_id INTEGER NOT NULL, rider_id INTEGER NOT NULL, bike_id INTEGER NOT NULL,
    from_station INTEGER NOT NULL, to_station INTEGER NOT NULL, minutes INTEGER NOT NULL, km DOUBLE NOT NULL,
    fare DECIMAL(8, 2) NOT NULL, rating INTEGER, payment VARCHAR(10) NOT NULL
  );
  CREATE INDEX rides_rider ON rides (rider_id);
`);

const DAYS = 1096;
const STATIONS = 400;
const WEATHER = ['sun', 'sun', 'cloud', 'cloud', 'rain', 'wind', 'snow'];
const DISTRICTS = ['Harbour', 'Old Town', 'Campus', 'Riverside', 'Airport', 'Hillcrest', 'Foundry', 'Gardens'];
const PLACES = ['Square', 'Bridge', 'Market', 'Park', 'Gate', 'Library'];
const MODELS = ['classic', 'classic', 'electric', 'cargo', 'tandem'];
const TARIFFS = ['annual', 'annual', 'monthly', 'student', 'casual', 'casual'];
const DOMAINS = ['example.com', 'example.org', 'campus.example.net', 'mail.example.com'];
const PAYMENTS = ['card', 'card', 'card', 'wallet', 'wallet', 'voucher', 'invoice'];

/** The number of rows in each table, by its name. */
type RowCounts = Record<string, number>;

/** `count` is the number of rides. */
export function rides(scale: number): Dataset & { count: number } {
  const counts: RowCounts = {
    calendar: DAYS,
    stations: STATIONS,
    bikes: scaled(4000, scale),
    riders: scaled(30_000, scale),
    rides: scaled(600_000, scale),
  };
  const batchesOf = (table: Table) => {
    const random = seededRandom(schema.tables.indexOf(table) + 1);
    return generate(counts[table.name], (id) => rowMakers[table.name](id, random, counts));
  };
  return { ...schema, count: counts.rides, batchesOf };
}

const riderId = (ordinal: number) => 100_000 + ordinal * 37;

const rowMakers: Record<string, (id: number, random: Random, counts: RowCounts) => RowValues> = {
  calendar(id, { pick }) {
    const date = new Date(Date.UTC(2022, 0, id));
    return [id, date.toISOString().slice(0, 10), date.getUTCDay(), pick(WEATHER)];
  },
  stations: (id, { pick, below }) => [id, `${pick(PLACES)} ${id}`, pick(DISTRICTS), 10 + below(40)],
  bikes: (id, { pick, below }) => [id, pick(MODELS), 2015 + below(8)],
  riders: (id, { pick, below }) => [
    riderId(id),
    `rider${id}@${pick(DOMAINS)}`,
    pick(TARIFFS),
    below(8) === 0 ? null : 1950 + below(56),
  ],
  rides(id, { pick, below, skewed }, counts) {
    const minutes = 2 + skewed(90);
    return [
      id,
      Math.ceil((id * DAYS) / counts.rides),
      riderId(1 + skewed(counts.riders)),
      1 + below(counts.bikes),
      1 + skewed(STATIONS),
      1 + below(STATIONS),
      minutes,
      (minutes * (120 + below(200))) / 1000,
      (100 + minutes * 15 + below(50)) / 100,
      below(3) === 0 ? 5 - skewed(5) : null,
      pick(PAYMENTS),
    ];
  },
};
