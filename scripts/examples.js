// Writes the worked examples under smt/, or under the directory that is given.
import { join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { emit } from '#built/index.js';

const ROOT = fileURLToPath(new URL('..', import.meta.url));
const PROGRAM = 'fixtures/verified/counter.hind';

const target = resolve(process.argv[2] ?? join(ROOT, 'smt'));
process.chdir(ROOT);
for (const format of /** @type {const} */ (['vcs', 'horn'])) {
  // The lock file fixes the embedded solver's version, and with it the bytes.
  const { verdict, diagnostics } = await emit(PROGRAM, { out: join(target, format), format, solver: 'wasm' });
  if (verdict !== 'verified') throw new Error(`${PROGRAM} is ${verdict}: ${diagnostics[0]?.message}`);
}
