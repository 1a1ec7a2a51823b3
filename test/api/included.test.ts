import { appendFileSync, mkdirSync, renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { check, emit, verify } from '../../dist/index.js';
import { toJson } from '../../src/report/json.js';
import { useScratch } from '../support/scratch.js';

const scratch = useScratch();
const HEADER = `#include <assert.h>
#include <stdatomic.h>
static atomic_int last;
static void store(int value) {
    assert(LIMIT > 0);
    atomic_store(&last, value);
}
`;
const PROGRAM = `#include "register.h"
/*@ spec { int held = 0; void set(int value) { held = value; } } */
void set(int value) { store(value); }
`;

function project() {
  const root = join(scratch(), 'project');
  mkdirSync(join(root, 'include'), { recursive: true });
  writeFileSync(join(root, 'include', 'register.h'), HEADER);
  writeFileSync(join(root, 'main.c'), PROGRAM);
  return { root, file: join(root, 'main.c'), includePaths: [join(root, 'include')] };
}

test('a failure in a header is reported there, by the search and by check', async () => {
  const { root, file, includePaths } = project();
  const options = { includePaths, defines: { LIMIT: 0 } };
  await emit(file, { ...options, out: join(root, 'out') });
  for (const result of [await verify(file, options), await check(join(root, 'out'))])
    expect(toJson(result).diagnostics[0]).toMatchObject({ file: join(root, 'include', 'register.h'), line: 5 });
});

test('check follows the headers when a project moves, and notices an edit to one', async () => {
  const { root, file, includePaths } = project();
  await emit(file, { includePaths, defines: { LIMIT: 1 }, out: join(root, 'out') });
  const moved = `${root}-moved`;
  renameSync(root, moved);
  const again = () => check(join(moved, 'out'), { source: join(moved, 'main.c') });
  expect((await again()).verdict).toBe('verified');
  appendFileSync(join(moved, 'include', 'register.h'), '\n');
  expect(await again()).toMatchObject({ verdict: 'bad-input', diagnostics: [{ code: 'changed-source' }] });
});
