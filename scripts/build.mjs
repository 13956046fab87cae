// Builds dist/.
//   --sources   only the generated sources: the grammar's rules and the code templates
//   --quick     only those and Node's main entry
//   --no-types  all but the declarations
//   --clean     also drops the chunks of earlier builds at once, for a package
import { fileURLToPath } from 'node:url';
import { generateSources } from './generate/index.mjs';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));
const given = (flag) => process.argv.includes(flag);

generateSources();
if (!given('--sources')) {
  const { bundleBrowser, bundleCommand, bundleForNode, bundleModule, libraries } = await import('./build/bundles.mjs');
  if (given('--quick')) {
    await bundleForNode(libraries[0]);
  } else {
    await finishAll([
      ...libraries.flatMap((library) => [bundleModule(library), bundleForNode(library)]),
      bundleBrowser(),
      bundleCommand({ clean: given('--clean') }),
      import('./build/inspector.mjs').then((it) => it.buildInspector()),
    ]);
    if (!given('--no-types')) (await import('./build/declarations.mjs')).emitDeclarations(libraries);
  }
}

/** One broken entry doesn't keep the others from being written. */
async function finishAll(jobs) {
  const failures = (await Promise.allSettled(jobs)).filter(({ status }) => status === 'rejected');
  // esbuild has printed its own errors.
  for (const { reason } of failures) if (!reason.errors) console.error(reason);
  if (failures.length > 0) process.exit(1);
}
