// Writes the package's type declarations (.d.ts files) with the TypeScript compiler. Called by scripts/build.mjs.
import { posix } from 'node:path';
import ts from 'typescript';
import { writeOutput } from './output.mjs';

/**
 * Writes declarations for the libraries' entry points, and for each file that those declarations import. They are
 * marked as CommonJS, which both kinds of module can import, so that `import` and `require` see the same classes.
 */
export function emitDeclarations(libraries) {
  const { config } = ts.readConfigFile('tsconfig.build.json', ts.sys.readFile);
  const { options } = ts.parseJsonConfigFileContent(config, ts.sys, process.cwd());
  const wanted = new Set(libraries.map(({ source }) => source));
  const program = ts.createProgram([...wanted], options);

  // `wanted` is a worklist: the loop also visits the files that are added while it runs.
  for (const source of wanted) {
    const write = (path, text) => {
      // With this reference, a user's program compiles without adding `esnext.disposable` to its own `lib` setting.
      writeOutput(path, text.includes('Symbol.dispose') ? `/// <reference lib="esnext.disposable" />\n${text}` : text);
      for (const { fileName } of ts.preProcessFile(text).importedFiles) {
        if (fileName.startsWith('.')) wanted.add(posix.join(posix.dirname(source), fileName).replace(/\.js$/, '.ts'));
      }
    };
    const file = program.getSourceFile(source);
    if (!file) continue;
    const { diagnostics } = program.emit(file, write);
    if (diagnostics.length > 0) throw new Error(ts.formatDiagnostics(diagnostics, ts.createCompilerHost(options)));
  }

  writeOutput('dist/types/package.json', '{ "type": "commonjs" }\n');
  for (const { name, source } of libraries) {
    const from = `'./types/${source.replace(/\.ts$/, '.js')}'`;
    const main = name === 'index' ? `export { Database as default } from ${from};\n` : '';
    writeOutput(`dist/${name}.d.ts`, `export * from ${from};\n${main}`);
  }
}
