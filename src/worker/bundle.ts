// Loads a large module from the bundle that the build made of it, with the bytecode that the build kept. That saves
// about as much time as a thread takes to start.
import { existsSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { fileURLToPath } from 'node:url';
import { Script } from 'node:vm';

/** V8 itself would take bytecode for any text of the same length. A bundle's first line has a hash of the rest. */
export const stampOf = (bundle: string): string =>
  `${bundle.slice(0, bundle.indexOf('\n'))} ${process.version} ${process.platform} ${process.arch}\n`;

function readBytecode(path: string, stamp: string): Buffer | undefined {
  const bytes = existsSync(path) ? readFileSync(path) : undefined;
  return bytes?.toString('latin1', 0, stamp.length) === stamp ? bytes.subarray(stamp.length) : undefined;
}

/** `name` is the module's path in dist/, without its extension. */
export async function loadBundled<Exports>(name: string): Promise<Exports> {
  const url = new URL(`../../dist/${name}.js`, import.meta.url);
  const filename = fileURLToPath(url).replace(/js$/, 'bundle.js');
  if (!existsSync(filename)) return (await import(url.href)) as Exports;
  const text = readFileSync(filename, 'utf8');
  const script = new Script(text, { filename, cachedData: readBytecode(`${filename}.bytecode`, stampOf(text)) });
  const module = { exports: {} };
  script.runInThisContext()(module, createRequire(url), url.href);
  return module.exports as Exports;
}
