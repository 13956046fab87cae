// Records a V8 CPU profile inside an engine's process, for `--profile`.
import type { Profiler } from 'node:inspector';
import { Session } from 'node:inspector/promises';

/** Returns a profile that covers only `work`. */
export async function recordProfile(work: () => Promise<void>): Promise<Profiler.Profile> {
  const inspector = new Session();
  inspector.connect();
  try {
    await inspector.post('Profiler.enable');
    await inspector.post('Profiler.setSamplingInterval', { interval: 250 });
    await inspector.post('Profiler.start');
    await work();
    return (await inspector.post('Profiler.stop')).profile;
  } finally {
    inspector.disconnect();
  }
}
