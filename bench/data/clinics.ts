// The dataset of the star workload: ten years of a chain of veterinary clinics, with 500,000 visits at scale 1. It is
// made to mislead estimates. The calendar covers a century, a town determines its county, a breed its species, and a
// treatment its department. A pet nearly always goes to the same clinic.
import type { RowValues } from '../engines/engine.js';
import { generate, scaled, type Dataset } from './load.js';
import { hash32, seededRandom, type Random } from './random.js';
import { parseSchema, type Table } from './schema.js';

const schema = parseSchema(`
  CREATE TABLE calendar (
    day_id INTEGER PRIMARY KEY, on_date DATE NOT NULL, in_year INTEGER NOT NULL, in_quarter INTEGER NOT NULL,
    in_month INTEGER NOT NULL, month_serial INTEGER NOT NULL, weekday INTEGER NOT NULL
  );
  CREATE TABLE clinics (
    clinic_id INTEGER PRIMARY KEY, town VARCHAR(20) NOT NULL, county VARCHAR(20) NOT NULL, region VARCHAR(20) NOT NULL
  );
  CREATE TABLE treatments (
    treatment_id INTEGER PRIMARY KEY, department VARCHAR(20) NOT NULL, sedated INTEGER NOT NULL, tariff INTEGER NOT NULL
  );
  CREATE TABLE pets (
    pet_id INTEGER PRIMARY KEY, species VARCHAR(10) NOT NULL, breed VARCHAR(20) NOT NULL, build VARCHAR(10) NOT NULL,
    born INTEGER
  );
  CREATE TABLE visits (
    visit_id INTEGER PRIMARY KEY, day_id INTEGER NOT NULL, pet_id INTEGER NOT NULL, clinic_id INTEGER NOT NULL,
    treatment_id INTEGER NOT NULL, minutes INTEGER NOT NULL, fee DECIMAL(8, 2) NOT NULL, insurer INTEGER
  );
  CREATE TABLE claims (
    pet_id INTEGER NOT NULL, day_id INTEGER NOT NULL, paid DECIMAL(8, 2) NOT NULL, PRIMARY KEY (pet_id, day_id)
  );
`);

const FIRST_YEAR = 1970;
const CALENDAR_DAYS = 36_525;
/** The day of 2015-01-01, on which the visits begin. */
const OPENING_DAY = 16_437;
const OPEN_DAYS = 3653;
const CLINICS = 240;
const TREATMENTS = 600;
const REGIONS = ['Coast', 'Fens', 'Highlands', 'Lakes', 'Moors'];
const DEPARTMENTS = ['checkup', 'vaccination', 'dermatology', 'imaging', 'dentistry', 'surgery'];
/** A species, a breed and its build. The earlier breeds are the more common. */
const BREEDS = [
  ['dog', 'labrador', 'large'],
  ['cat', 'shorthair', 'small'],
  ['dog', 'spaniel', 'medium'],
  ['dog', 'terrier', 'small'],
  ['cat', 'siamese', 'small'],
  ['rabbit', 'lop', 'small'],
  ['horse', 'cob', 'giant'],
  ['parrot', 'macaw', 'small'],
  ['ferret', 'sable', 'tiny'],
  ['tortoise', 'spur-thighed', 'tiny'],
];

/** The number of rows in each table, by its name. */
type RowCounts = Record<string, number>;

/** `count` is the number of visits. */
export function clinics(scale: number): Dataset & { count: number } {
  const visits = scaled(500_000, scale);
  const counts: RowCounts = {
    calendar: CALENDAR_DAYS,
    clinics: CLINICS,
    treatments: TREATMENTS,
    pets: scaled(50_000, scale),
    visits,
    claims: scaled(75_000, scale),
  };
  const batchesOf = (table: Table) => {
    const random = seededRandom(schema.tables.indexOf(table) + 21);
    if (table.name === 'claims') return claimBatches(counts, random);
    return generate(counts[table.name], (id) => rowMakers[table.name](id, random, counts));
  };
  return { ...schema, count: visits, batchesOf };
}

const dayOf = (visit: number, counts: RowCounts) => OPENING_DAY + Math.floor(((visit - 1) * OPEN_DAYS) / counts.visits);

/** The pet is a function of the visit, so that a claim can name the same one. A few pets come very often. */
const petOf = (visit: number, counts: RowCounts) => 1 + seededRandom(hash32(visit)).skewed(counts.pets);

/** Claims are for evenly spaced visits. A pet that came twice on one day has only one claim. */
function* claimBatches(counts: RowCounts, { below }: Random): Generator<RowValues[]> {
  const seen = new Set<number>();
  for (const visits of generate(counts.claims, (id) => Math.ceil((id * counts.visits) / counts.claims))) {
    const rows: RowValues[] = [];
    for (const visit of visits) {
      const pet = petOf(visit, counts);
      const day = dayOf(visit, counts);
      const key = pet * CALENDAR_DAYS + day;
      if (!seen.has(key)) rows.push([pet, day, below(40_000) / 100]);
      seen.add(key);
    }
    yield rows;
  }
}

const departmentOf = (treatment: number) => Math.floor(((treatment - 1) * DEPARTMENTS.length) / TREATMENTS);
const tariffOf = (treatment: number) => 20 + treatment;

const rowMakers: Record<string, (id: number, random: Random, counts: RowCounts) => RowValues> = {
  calendar(id) {
    const date = new Date(Date.UTC(FIRST_YEAR, 0, id));
    const year = date.getUTCFullYear();
    const month = date.getUTCMonth() + 1;
    return [
      id,
      date.toISOString().slice(0, 10),
      year,
      Math.ceil(month / 3),
      month,
      year * 12 + month,
      date.getUTCDay(),
    ];
  },
  clinics(id) {
    const town = id % 60;
    const county = town % 20;
    return [id, `Town ${town}`, `County ${county}`, REGIONS[county % REGIONS.length]];
  },
  treatments: (id) => [id, DEPARTMENTS[departmentOf(id)], departmentOf(id) >= 4 ? 1 : 0, tariffOf(id)],
  pets: (id, { below, skewed }) => [id, ...BREEDS[skewed(BREEDS.length)], below(6) === 0 ? null : 2000 + below(15)],
  visits(id, { below, skewed }, counts) {
    const pet = petOf(id, counts);
    const treatment = 1 + skewed(TREATMENTS);
    return [
      id,
      dayOf(id, counts),
      pet,
      1 + (below(20) === 0 ? below(CLINICS) : pet % CLINICS),
      treatment,
      10 + departmentOf(treatment) * 20 + below(20),
      (tariffOf(treatment) * 100 + below(3000)) / 100,
      pet % 3 === 0 ? null : pet % 7,
    ];
  },
};
