// The child process of one engine. It does nothing but answer the requests of an EngineProcess, one at a time.
import { loadEngine } from '../engines/index.mjs';
import { loadWorkload } from '../workloads/index.mjs';
import { plainRows } from './answers.mjs';
import { measure, repeatFor } from './measure.mjs';
import { recordProfile } from './profile-recorder.mjs';

const PROFILE_SECONDS = 3;

let engine, workload, options, context, setUpProfile;
const trials = new Map();

async function trialOf(name) {
  if (!trials.has(name)) trials.set(name, await workload.cases.find((each) => each.name === name).start(context));
  return trials.get(name);
}

const commands = {
  async setUp(request) {
    options = request.options;
    engine = await loadEngine(request.engine);
    workload = await loadWorkload(request.workload, options);
    engine.pollute?.();
    const setUp = async () => {
      context = { engine, ...(await workload.setUp?.(engine)) };
    };
    if (options.profile) setUpProfile = await recordProfile(setUp);
    else await setUp();
    return {};
  },

  async answer({ name }) {
    const start = performance.now();
    const trial = await trialOf(name);
    const rows = await trial.answer?.();
    const firstRun = performance.now() - start;
    return { rows: rows && plainRows(rows), firstRun };
  },

  async measure({ name }) {
    return { samples: await measure(await trialOf(name), { async: engine.async, quick: options.quick }) };
  },

  async profile({ name }) {
    const trial = await trialOf(name);
    const work = trial.operation ?? trial.sample;
    if (!work) return { profile: setUpProfile };
    await repeatFor(PROFILE_SECONDS / 6, work);
    return { profile: await recordProfile(() => repeatFor(PROFILE_SECONDS, work)) };
  },
};

process.on('message', async (request) => {
  try {
    process.send(await commands[request.command](request));
  } catch (error) {
    // A peer may lack a feature, but Bowler has to run everything.
    const ours = (request.engine ?? engine.name) === 'bowler';
    if (ours) console.error(error);
    process.send({ status: ours ? 'failed' : 'unsupported', reason: String(error?.message ?? error).split('\n')[0] });
  }
});
process.on('disconnect', () => process.exit());
