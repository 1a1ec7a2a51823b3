// Transpiles src/ to dist/, and bundles the programs there, which halves their start-up time.
// With --release it starts afresh, adds type declarations, and insists on the bundles.
import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readdirSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname } from 'node:path';
import { fileURLToPath } from 'node:url';
import { setFlagsFromString } from 'node:v8';
import { Script } from 'node:vm';
import { build } from 'esbuild';
import { buildGrammar } from './build-grammar.js';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));

const PROGRAMS = ['src/cli/main.ts', 'src/worker/main.ts', 'src/solver/embedded/main.ts'];
/** What the first two load through src/worker/bundle.ts. */
const PRECOMPILED = ['cli/run', 'worker/serve'];

/** @satisfies {import('esbuild').BuildOptions} */
const COMMON = { outbase: 'src', outdir: 'dist', platform: 'node', format: 'esm', target: 'node20', write: false };
/** @satisfies {import('esbuild').BuildOptions} */
const BUNDLED = { ...COMMON, bundle: true, minifyWhitespace: true, lineLimit: 200, logLevel: 'error' };

/** Replaces a file in one step, so that a command that is starting never reads half of it. */
function install(path, contents) {
  if (existsSync(path) && readFileSync(path).equals(contents)) return;
  mkdirSync(dirname(path), { recursive: true });
  const draft = `${path}.${process.pid}`;
  writeFileSync(draft, contents, { mode: Buffer.from(contents.subarray(0, 2)).toString() === '#!' ? 0o755 : 0o644 });
  renameSync(draft, path);
}

function bytecodeOf(text) {
  // V8 would compile a function only when it is called, and takes bytecode only under the flags that it was saved with.
  setFlagsFromString('--no-lazy');
  const script = new Script(text);
  setFlagsFromString('--lazy');
  return script.createCachedData();
}

async function precompile(name) {
  const { outputFiles } = await build({
    ...BUNDLED,
    entryPoints: [`src/${name}.ts`],
    format: 'cjs',
    define: { 'import.meta.url': 'moduleUrl' },
    supported: { 'dynamic-import': false },
  });
  const code = `(function (module, require, moduleUrl) {'use strict';\n${outputFiles[0].text}})\n`;
  const text = `// ${createHash('sha256').update(code).digest('hex')}\n${code}`;
  const [path, bytecode] = [`dist/${name}.bundle.js`, `dist/${name}.bundle.js.bytecode`];
  install(path, Buffer.from(text));
  const stamp = Buffer.from((await import('#built/worker/bundle.js')).stampOf(text));
  if (!existsSync(bytecode) || readFileSync(bytecode).indexOf(stamp) !== 0)
    install(bytecode, Buffer.concat([stamp, bytecodeOf(text)]));
}

const release = process.argv.includes('--release');
if (release) rmSync('dist', { recursive: true, force: true });
buildGrammar();

const sources = readdirSync('src', { recursive: true, encoding: 'utf8' }).filter((file) => file.endsWith('.ts'));
const builds = await Promise.all([
  build({ ...COMMON, entryPoints: sources.map((file) => `src/${file}`) }),
  build({ ...BUNDLED, entryPoints: PROGRAMS }),
]);
const outputs = new Map(builds.flatMap(({ outputFiles }) => outputFiles).map((file) => [file.path, file.contents]));
for (const [path, contents] of outputs) install(path, contents);

for (const name of PRECOMPILED)
  await precompile(name).catch((error) => {
    if (release) throw error;
    rmSync(`dist/${name}.bundle.js`, { force: true });
    console.warn(`${name} is left unbundled.`);
  });

if (release) {
  const tsc = createRequire(import.meta.url).resolve('typescript/bin/tsc');
  execFileSync(process.execPath, [tsc, '--emitDeclarationOnly', '--noCheck'], { stdio: 'inherit' });
}
