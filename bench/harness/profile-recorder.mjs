import { Session } from 'node:inspector/promises';

/** A V8 CPU profile of `work` alone. */
export async function recordProfile(work) {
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
