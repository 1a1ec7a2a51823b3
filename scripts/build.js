// Transpiles src/ to dist/, and bundles the programs there, which halves their start-up time. The command's
// entry stays apart from the rest of it, so that it can start a thread before that is loaded.
// With --release it starts afresh, adds type declarations, and insists on the bundles.
import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync, readdirSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname } from 'node:path';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';
import { buildGrammar } from './build-grammar.js';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));

const PROGRAMS = ['src/cli/main.ts', 'src/cli/run.ts', 'src/worker/main.ts', 'src/solver/embedded/main.ts'];
const COMMON = /** @type {const} */ ({
  outbase: 'src',
  outdir: 'dist',
  platform: 'node',
  format: 'esm',
  target: 'node20',
  write: false,
});
// Bundled CommonJS packages call `require` for Node's own modules.
const REQUIRE = "const require = (await import('node:module')).createRequire(import.meta.url);";

/** @type {import('esbuild').Plugin} */
const SPLIT_COMMAND = {
  name: 'split-command',
  setup: ({ onResolve }) =>
    onResolve({ filter: /^\.\/run\.js$/ }, ({ importer }) =>
      /cli.main\.ts$/.test(importer) ? { external: true } : undefined,
    ),
};

/** Replaces a file in one step, so that a command that is starting never reads half of it. */
function install({ path, contents, text }) {
  if (existsSync(path) && readFileSync(path).equals(contents)) return;
  mkdirSync(dirname(path), { recursive: true });
  const draft = `${path}.${process.pid}`;
  writeFileSync(draft, contents, { mode: text.startsWith('#!') ? 0o755 : 0o644 });
  renameSync(draft, path);
}

async function bundle(release) {
  try {
    /** @satisfies {import('esbuild').BuildOptions} */
    const options = { bundle: true, minifyWhitespace: true, lineLimit: 200, logLevel: release ? 'warning' : 'silent' };
    return (
      await build({ ...COMMON, ...options, entryPoints: PROGRAMS, plugins: [SPLIT_COMMAND], banner: { js: REQUIRE } })
    ).outputFiles;
  } catch (error) {
    if (release) throw error;
    console.warn(`The command is left unbundled: ${error}`);
    return [];
  }
}

const release = process.argv.includes('--release');
if (release) rmSync('dist', { recursive: true, force: true });
buildGrammar();

const sources = readdirSync('src', { recursive: true, encoding: 'utf8' }).filter((file) => file.endsWith('.ts'));
const [modules, bundles] = await Promise.all([
  build({ ...COMMON, entryPoints: sources.map((file) => `src/${file}`) }),
  bundle(release),
]);
new Map([...modules.outputFiles, ...bundles].map((file) => [file.path, file])).forEach(install);

if (release) {
  const tsc = createRequire(import.meta.url).resolve('typescript/bin/tsc');
  execFileSync(process.execPath, [tsc, '--emitDeclarationOnly', '--noCheck'], { stdio: 'inherit' });
}
