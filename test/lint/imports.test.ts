import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { Linter } from 'eslint';
import imports from '../../scripts/lint/imports.js';
import { useScratch } from '../support/scratch.js';

const scratch = useScratch();
const rules = { 'imports/direction': 'error', 'imports/no-cycle': ['error', { recursive: ['src/program/check'] }] };

/** The complaints about the first file. */
function lint(files) {
  const cwd = scratch();
  for (const [name, text] of Object.entries(files)) {
    mkdirSync(dirname(join(cwd, 'src', name)), { recursive: true });
    writeFileSync(join(cwd, 'src', name), text);
  }
  const [[name, text]] = Object.entries(files);
  const config = { files: ['**/*.ts'], plugins: { imports }, rules };
  return new Linter({ cwd }).verify(text, config, join(cwd, 'src', name)).map(({ message }) => message);
}

const uses = (path) => `import { x } from '${path}.js';`;

test.each([
  [{ 'prove/a.ts': uses('../logic/b') }, []],
  [{ 'logic/a.ts': uses('../prove/b') }, ['logic must not import from prove']],
  [{ 'encode/a.ts': "await import('../explore/b.js');" }, ['encode must not import from explore']],
  [{ 'misc/a.ts': uses('./b') }, [expect.stringContaining('misc is not among the stages')]],
  [
    { 'emit/a.ts': uses('./b'), 'emit/b.ts': uses('./c'), 'emit/c.ts': uses('./a') },
    [expect.stringMatching(/b\.ts > .*c\.ts > .*a\.ts/)],
  ],
  [{ 'emit/a.ts': uses('./b'), 'emit/b.ts': "import type { A } from './a.js';" }, []],
  [{ 'program/check/a.ts': uses('./b'), 'program/check/b.ts': uses('./a') }, []],
  [{ 'program/check/a.ts': uses('../b'), 'program/b.ts': uses('./check/a') }, [expect.stringContaining('leads back')]],
])('%j', (files, complaints) => {
  expect(lint(files)).toEqual(complaints);
});
