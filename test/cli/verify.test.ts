import { copyFileSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { hindsight, hindsightJson, REFUTED, SMALL_SET, VERIFIED } from '../support/command.js';
import { useScratch } from '../support/scratch.js';

const scratch = useScratch();
const ESCAPE = '\x1b';

function misspelt() {
  const file = join(scratch(), 'misspelt.hind');
  writeFileSync(file, 'struct Node {\n\tint key\n}\n');
  return file;
}

test('with no z3 on the PATH, the embedded solver proves, and each file gets one object', async () => {
  const files = [SMALL_SET, 'absent.hind', REFUTED, misspelt()];
  const { results, stderr, exitCode } = await hindsightJson(['verify', ...files], { env: { PATH: scratch() } });
  expect(results.map(({ file }) => file)).toEqual(files);
  expect(results.map(({ verdict }) => verdict)).toEqual(['verified', 'bad-input', 'refuted', 'bad-input']);
  expect([exitCode, stderr]).toEqual([3, '']);

  const [verified, absent, refuted, syntax] = results;
  expect(verified.stats.solver).toBe('wasm');
  expect(verified.stats.clauses).toBeGreaterThan(0);
  expect(verified.stats.queries).toBeGreaterThan(0);
  expect(absent.diagnostics).toMatchObject([{ code: 'unreadable-file', line: 1, column: 1 }]);
  expect(refuted.counterexample.steps[0]).toMatchObject({ thread: 1, line: expect.any(Number) });
  expect(syntax.diagnostics[0].line).toBeGreaterThan(1);
});

test('a proof reports its clauses and where the time went', async () => {
  const { stdout, exitCode } = await hindsight(['verify', VERIFIED, '--stats', '--seed', '5', '--jobs', '1']);
  expect(exitCode).toBe(0);
  expect(stdout).toMatch(
    /: verified[^]*Assumes that memory is sequentially consistent.* Deadlock is not[^]*\d+ conditions checked/,
  );
  expect(stdout).toMatch(/start-up[^]*search[^]*encoding[^]*inference[^]*final check[^]*queries[^]*bytes/);
  expect(stdout).not.toContain(ESCAPE);
});

test('standard input, -D and a chosen specification show in the verdict', async () => {
  const input = `const int START = 0;
    struct Node { int value; Node* next; }
    Node* Top;
    void __init__() { Top = NULL; }
    void push(int value) { assert(START == 0); }
    <bool, int> pop() { return <false, 0>; }`;
  const { result } = await hindsightJson(['verify', '-', '-DSTART=1'], { stdin: 'pipe', input });
  expect(result).toMatchObject({
    file: '-',
    verdict: 'refuted',
    specification: 'stack',
    diagnostics: [{ code: 'assertion' }],
  });
  expect(result.assumptions).toContain('START is 1 (-D)');
});

test('what was inferred verifies when it is pasted back', async () => {
  const { result } = await hindsightJson(['verify', SMALL_SET, '--no-search', '--infer', '--print-inferred']);
  expect(result.inferred).toMatch(/def @contains[^]*def @invariant/);
  const file = join(scratch(), 'pasted.hind');
  writeFileSync(file, readFileSync(SMALL_SET, 'utf8').replace(/^def .*/gm, '') + result.inferred);
  expect((await hindsightJson(['verify', file, '--no-search'])).result.verdict).toBe('verified');
});

test('the prover alone points at what it could not prove', async () => {
  const file = join(scratch(), 'level.hind');
  writeFileSync(
    file,
    'int Level;\nspec { void test() {} }\nvoid __init__() { Level = 0; }\nvoid test() { assert(Level == 1); }',
  );
  const { stdout, exitCode } = await hindsight(['verify', file, '--no-search']);
  expect(exitCode).toBe(2);
  expect(stdout).toMatch(/\.hind:\d+:\d+: error: could not prove that .*\n +\d+ \| .*\n +\| +\^+/);
});

test('a broken annotation is unknown, with its execution and the bounds of the search', async () => {
  const { result, exitCode } = await hindsightJson([
    'verify',
    'fixtures/unknown/counter-false-hypothesis.hind',
    '--threads',
    '2',
    '--ops',
    '2',
  ]);
  expect([result.verdict, exitCode]).toEqual(['unknown', 2]);
  expect(result.counterexample.failure.kind).toBe('hypothesis');
  expect(result.search.searched.length).toBeGreaterThan(0);
});

test('a usage error exits with 3, and is JSON if asked', async () => {
  const { results, stderr, exitCode } = await hindsightJson(['verify', 'a', 'b', '--jobs', '0']);
  expect(results).toMatchObject(
    ['a', 'b'].map((file) => ({ file, verdict: 'bad-input', diagnostics: [{ code: 'usage' }] })),
  );
  expect(stderr).toContain('--jobs must be');
  expect(exitCode).toBe(3);
});

test('NO_COLOR wins over FORCE_COLOR', async () => {
  const file = misspelt();
  expect((await hindsight(['verify', file], { env: { FORCE_COLOR: '1' } })).stdout).toContain(ESCAPE);
  expect((await hindsight(['verify', file], { env: { FORCE_COLOR: '1', NO_COLOR: '1' } })).stdout).not.toContain(
    ESCAPE,
  );
});

test('a reader that goes away causes no stack trace', async () => {
  const run = hindsight(['verify', REFUTED, REFUTED, REFUTED]);
  run.stdout.destroy();
  expect(await run).toMatchObject({ stderr: '', exitCode: 141 });
});

test('--html replaces its own pages and nothing else', async () => {
  const directory = scratch();
  const [program, link, page, notes] = ['list.hind', 'link.html', 'page.html', 'notes.html'].map((name) =>
    join(directory, name),
  );
  copyFileSync(REFUTED, program);
  symlinkSync(program, link);
  writeFileSync(notes, '<!doctype html>mine');
  const exitCodes = [];
  for (const target of [page, page, program, link, notes, directory])
    exitCodes.push((await hindsight(['verify', program, '--html', target])).exitCode);
  expect(exitCodes).toEqual([1, 1, 3, 3, 3, 3]);
  expect(readFileSync(page, 'utf8')).toContain('refuted');
  expect(readFileSync(program)).toEqual(readFileSync(REFUTED));
  expect(readFileSync(notes, 'utf8')).toBe('<!doctype html>mine');
});
