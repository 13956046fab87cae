// The module that Node loads for `bowlerdb`. Compiling the engine would take most of the start-up time, so this loads
// `engine.cjs` with V8's cached bytecode, and writes that cache on the first run.
/* eslint-disable @typescript-eslint/no-require-imports -- it is CommonJS, as it must load the engine without waiting */
import vm = require('node:vm');
import CodeCache = require('./code-cache.cjs');
import warmUp = require('./warm-up.cjs');

/** The hash of `engine.cjs`, which the build substitutes here. */
declare const ENGINE_HASH: string;

type Engine = { readonly Database: Parameters<typeof warmUp>[0] };
type Definition = (module: { exports?: Engine }, load: typeof require) => void;

/** Loads the engine through the code cache. Returns `undefined` where only a plain `require` will do. */
function loadCached(): Engine | undefined {
  // Deno is ruled out first, because it needs a permission to read the environment.
  if (process.versions.deno || process.versions.bun || process.env.NODE_DISABLE_COMPILE_CACHE) return undefined;
  // Jest runs modules in a realm of their own, whose Date and Uint8Array the engine must share.
  if (vm.runInThisContext('Object') !== Object) return undefined;
  const cache = typeof __dirname === 'string' && CodeCache.of(`${__dirname}/engine.cjs`, ENGINE_HASH);
  if (!cache) return undefined;

  const cachedData = cache.bytecode;
  const script = new vm.Script(cache.source, { filename: cache.path, cachedData });
  const loaded: Parameters<Definition>[0] = {};
  (script.runInThisContext() as Definition)(loaded, require);

  // V8 rejects bytecode that was made under other flags. Only a process without flags replaces a rejected cache, or
  // processes with different flags would keep overwriting each other's.
  const hasFlags = process.execArgv.length > 0 || Boolean(process.env.NODE_OPTIONS);
  if (!cachedData || (script.cachedDataRejected && !hasFlags)) {
    cache.write(() => {
      warmUp(loaded.exports!.Database);
      return script.createCachedData();
    });
  }
  return loaded.exports;
}

export = loadCached() ?? (require('./engine.cjs') as Engine);
