// Builds dist/ with esbuild. This is `npm run build`, and it takes these flags:
//   --sources   write only the generated sources: the grammar's rules and the code templates
//   --quick     write only the generated sources and Node's main entry point
//   --no-types  write everything but the type declarations
//   --clean     also delete the command's chunks from earlier builds at once, so that none is packaged
import { fileURLToPath } from 'node:url';
import { generateSources } from './generate/index.mjs';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));
const hasFlag = (flag) => process.argv.includes(flag);

generateSources();
if (!hasFlag('--sources')) {
  const { bundleBrowser, bundleCommand, bundleForNode, bundleModule, libraries } = await import('./build/bundles.mjs');
  if (hasFlag('--quick')) {
    await bundleForNode(libraries[0]);
  } else {
    await finishAll([
      ...libraries.flatMap((library) => [bundleModule(library), bundleForNode(library)]),
      bundleBrowser(),
      bundleCommand({ clean: hasFlag('--clean') }),
      import('./build/inspector.mjs').then((it) => it.buildInspector()),
    ]);
    if (!hasFlag('--no-types')) (await import('./build/declarations.mjs')).emitDeclarations(libraries);
  }
}

/** Waits for every job before failing, so that one broken entry point doesn't keep the others from being written. */
async function finishAll(jobs) {
  const failures = (await Promise.allSettled(jobs)).filter(({ status }) => status === 'rejected');
  // esbuild has printed its own errors.
  for (const { reason } of failures) if (!reason.errors) console.error(reason);
  if (failures.length > 0) process.exit(1);
}
