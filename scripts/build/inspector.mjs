// Builds dist/inspector.html: the inspector as one page, with its styles, script and worker inlined. `bowler inspect`
// later puts a database in place of the page's `payload` comment. Called by scripts/build.mjs.
import { createHash } from 'node:crypto';
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';
import { releaseOptions } from './bundles.mjs';

const root = fileURLToPath(new URL('../..', import.meta.url));

async function bundle(entry, options) {
  const { outputFiles, metafile } = await build({
    absWorkingDir: root,
    entryPoints: [`tools/inspector/${entry}`],
    bundle: true,
    write: false,
    metafile: true,
    format: 'iife',
    platform: 'browser',
    target: 'es2022',
    logLevel: 'warning',
    legalComments: 'none',
    dropLabels: releaseOptions.dropLabels,
    ...options,
  });
  return { text: outputFiles[0].text, inputs: Object.keys(metafile.inputs) };
}

/** Returns the licence text of each bundled package, since the licences require it to accompany the code. */
function licenceNotices(inputs) {
  const folders = new Set(inputs.flatMap((input) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(input)?.[0] ?? []));
  return [...folders].sort().map((folder) => {
    const file = readdirSync(join(root, folder)).find((name) => /^licen[cs]e/i.test(name));
    const text = file ? readFileSync(join(root, folder, file), 'utf8').trim() : '';
    return `${folder.replace(/^.*node_modules\//, '')}\n\n${text}`.replaceAll('--', '- -');
  });
}

/** Escapes `<!--`, `<script` and `</script`, which inside a script element would change how the HTML is parsed. */
const escapeScript = (script) => script.replace(/<(?=!--|\/?script)/gi, '\\x3c');

export async function buildInspector() {
  // Generated code calls the runtime's functions by their own names, so the engine keeps its identifiers.
  const worker = await bundle('worker/main.ts', { minifyWhitespace: true });
  const page = await bundle('page/main.ts', { minify: true, define: { WORKER_SOURCE: JSON.stringify(worker.text) } });
  const styles = await bundle('page/styles/index.css', { minify: true, format: undefined });
  const script = escapeScript(page.text);
  // The Content Security Policy forbids all fetching. It lets only this script, its worker and generated classes run.
  const policy = [
    "default-src 'none'",
    `script-src 'sha256-${createHash('sha256').update(script).digest('base64')}' 'unsafe-eval'`,
    'worker-src blob:',
    "style-src 'unsafe-inline'",
    'img-src data:',
  ].join('; ');

  mkdirSync(join(root, 'dist'), { recursive: true });
  writeFileSync(
    join(root, 'dist/inspector.html'),
    `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="${policy}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>Bowler inspector</title>
<link rel="icon" href="data:,">
<style>${styles.text}</style>
</head>
<body>
<noscript>The inspector needs JavaScript.</noscript>
<!-- payload -->
<script>${script}</script>
<!--
This page includes these packages.

${licenceNotices([...worker.inputs, ...page.inputs]).join('\n\n\n')}
-->
</body>
</html>
`,
  );
}
