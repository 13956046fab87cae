// The child process in which one engine runs one workload. It answers the requests of an EngineProcess, one at a time.
import type { Profiler } from 'node:inspector';
import type { EngineName } from '../engines/engine.js';
import { loadEngine } from '../engines/index.js';
import type { Gap } from '../report/results.js';
import { loadWorkload } from '../workloads/index.js';
import type { Context, Trial, Workload } from '../workloads/workload.js';
import { plainRows } from './answers.js';
import { measure, repeatFor } from './measure.js';
import type { RunOptions } from './options.js';
import { recordProfile } from './profile-recorder.js';
import type { CaseReplies, SetUpRequest, WorkerRequest } from './protocol.js';

const PROFILE_SECONDS = 3;

// `setUp`, which is always the first request, assigns these.
let engineName: EngineName;
let workload: Workload;
let options: RunOptions;
let context: Context;
let setUpProfile: Profiler.Profile;

const trials = new Map<string, Trial>();

async function setUp(request: SetUpRequest): Promise<object> {
  engineName = request.engine;
  options = request.options;
  const engine = await loadEngine(engineName);
  workload = await loadWorkload(request.workload, options);
  engine.pollute?.();
  const loadData = async () => {
    context = { engine, ...(await workload.setUp?.(engine)) };
  };
  if (options.profile) setUpProfile = await recordProfile(loadData);
  else await loadData();
  return {};
}

/** Starts a case the first time that it is asked for. */
async function trialOf(name: string): Promise<Trial> {
  if (!trials.has(name)) trials.set(name, await workload.cases.find((each) => each.name === name)!.start(context));
  return trials.get(name)!;
}

const caseCommands: { [Command in keyof CaseReplies]: (name: string) => Promise<CaseReplies[Command]> } = {
  async answer(name) {
    const start = performance.now();
    const trial = await trialOf(name);
    const rows = await trial.answer?.();
    const firstRun = performance.now() - start;
    return { rows: rows && plainRows(rows), firstRun };
  },

  async measure(name) {
    return { samples: await measure(await trialOf(name), { async: context.engine.async, quick: options.quick }) };
  },

  async profile(name) {
    const trial = await trialOf(name);
    if ('value' in trial) return { profile: setUpProfile };
    const work = 'operation' in trial ? trial.operation : trial.sample;
    await repeatFor(PROFILE_SECONDS / 6, work);
    return { profile: await recordProfile(() => repeatFor(PROFILE_SECONDS, work)) };
  },
};

/** An error in a peer counts as a feature that it lacks, but Bowler has to run everything. */
function gapFor(error: unknown): Gap {
  const isBowler = engineName === 'bowler';
  if (isBowler) console.error(error);
  const message = String((error as Error | undefined)?.message ?? error);
  return { status: isBowler ? 'failed' : 'unsupported', reason: message.split('\n')[0] };
}

process.on('message', async (request: WorkerRequest) => {
  try {
    const reply = request.command === 'setUp' ? setUp(request) : caseCommands[request.command](request.name);
    process.send!(await reply);
  } catch (error) {
    process.send!(gapFor(error));
  }
});
process.on('disconnect', () => process.exit());
