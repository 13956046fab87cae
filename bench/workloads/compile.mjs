import { openWith } from '../data/load.mjs';
import { rideQueries } from '../data/ride-queries.mjs';
import { rides } from '../data/rides.mjs';
import { elapsed } from '../harness/measure.mjs';

const PHASES = ['parse', 'bind', 'optimize', 'generate', 'load'];
const WARM_UP_COMPILATIONS = 50;

const statements = {
  short: 'SELECT station, docks AS item FROM stations WHERE station_id = 7',
  join: rideQueries['star-join'],
};

export default () => ({
  title: 'compiling a point read (short) and a join of five tables (join)',
  engines: ['bowler', 'better-sqlite3'],
  setUp: async (engine) => ({ db: await openWith(engine, rides(0.01)), variant: variants() }),
  cases: [
    ...Object.entries(statements).flatMap(([name, sql]) => [
      ...PHASES.map((phase) => ({
        name: `${name}:${phase}`,
        engines: ['bowler'],
        start: (context) => timePhase(context, sql, phase),
      })),
      { name: `${name}:cache-hit`, start: (context) => prepareAgain(context, sql) },
    ]),
    { name: 'recompile', start: recompile },
  ],
});

/** Renames a statement's first alias anew each time, so that no cache has seen its text or its code. */
function variants() {
  let serial = 0;
  return (sql) => sql.replace(/ AS \w+/, `$&_${serial++}`);
}

function timePhase({ db, variant }, sql, phase) {
  const sample = () => db.native.explain(variant(sql)).timings[phase];
  for (let run = 0; run < WARM_UP_COMPILATIONS; run++) sample();
  return { sample };
}

/** better-sqlite3 has no cache, so its figure is that of a whole compilation. */
function prepareAgain({ engine, db }, standardSql) {
  const sql = engine.dialect(standardSql);
  return { operation: () => db.prepare(sql), answer: () => db.query(sql) };
}

/** The first execution of a prepared statement after an index on its table was made anew. */
function recompile({ db }) {
  const select = db.prepare('SELECT station_id, district FROM stations WHERE station = ?');
  const [{ station }] = db.query('SELECT station FROM stations WHERE station_id = 7');
  const createIndex = () => db.exec('CREATE INDEX stations_name ON stations (station)');
  createIndex();
  return {
    answer: () => select.all(station),
    sample() {
      db.exec('DROP INDEX stations_name');
      createIndex();
      return elapsed(() => select.all(station));
    },
  };
}
