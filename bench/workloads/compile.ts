// The `compile` workload: the time of each phase of Bowler's compiler, of a hit in the statement cache, and of a
// recompilation.
import { openWith } from '../data/load.js';
import { rideQueries } from '../data/ride-queries.js';
import { rides } from '../data/rides.js';
import type { Connection } from '../engines/engine.js';
import { elapsed } from '../harness/measure.js';
import type { Case, Context, Trial, Workload } from './workload.js';

const PHASES = ['parse', 'bind', 'optimize', 'generate', 'load'] as const;
const WARM_UP_COMPILATIONS = 50;

const statements = {
  short: 'SELECT station, docks AS item FROM stations WHERE station_id = 7',
  join: rideQueries['star-join'],
};

interface Fixture {
  db: Connection;
  /** Returns a version of a statement that has never been compiled. */
  variant(sql: string): string;
}

export default (): Workload<Fixture> => ({
  title: 'compiling a point read (short) and a join of five tables (join)',
  engines: ['bowler', 'better-sqlite3'],
  setUp: async (engine) => ({ db: await openWith(engine, rides(0.01)), variant: variants() }),
  cases: [
    ...Object.entries(statements).flatMap(([name, sql]): Case<Fixture>[] => [
      ...PHASES.map((phase): Case<Fixture> => ({
        name: `${name}:${phase}`,
        engines: ['bowler'],
        start: (context) => timePhase(context, sql, phase),
      })),
      { name: `${name}:cache-hit`, start: (context) => prepareAgain(context, sql) },
    ]),
    { name: 'recompile', start: recompile },
  ],
});

/** Each variant has a new name for the statement's first alias, so that no cache has seen its text or its code. */
function variants(): Fixture['variant'] {
  let serial = 0;
  return (sql) => sql.replace(/ AS \w+/, `$&_${serial++}`);
}

function timePhase({ db, variant }: Fixture, sql: string, phase: (typeof PHASES)[number]): Trial {
  const sample = () => db.native!.explain(variant(sql)).timings[phase];
  for (let run = 0; run < WARM_UP_COMPILATIONS; run++) sample();
  return { sample };
}

/** better-sqlite3 has no cache, so its figure is that of a whole compilation. */
function prepareAgain({ engine, db }: Context<Fixture>, standardSql: string): Trial {
  const sql = engine.dialect(standardSql);
  return { operation: () => db.prepare(sql), answer: () => db.query(sql) };
}

/** Times the first execution of a prepared statement after an index on its table was dropped and created again. */
async function recompile({ db }: Fixture): Promise<Trial> {
  const select = await db.prepare('SELECT station_id, district FROM stations WHERE station = ?');
  const [{ station }] = await db.query('SELECT station FROM stations WHERE station_id = 7');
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
