// The loader relies on internals of z3-solver. docs/smt.md lists them; these tests show which have gone after an upgrade.
import { readFileSync } from 'node:fs';
import { RESET } from '../../src/solver/protocol.js';
import { solverStarter } from '../../src/solver/start.js';

const read = (path) => readFileSync(path, 'utf8');

test('the version is pinned, and is the one that is installed', () => {
  const { version } = JSON.parse(read('node_modules/z3-solver/package.json'));
  expect(JSON.parse(read('package.json')).dependencies['z3-solver']).toBe(version);
});

test('the package has every name that the loader uses', () => {
  const glue = read('node_modules/z3-solver/build/z3-built.js');
  const exported = read('src/solver/embedded/z3.ts').match(/(?<=\bz3\.)\w+/g);
  const linked = ['instantiateWasm', 'invoke_vii', '__cxa_throw', '__cxa_rethrow', '__resumeException', 'setThrew'];
  const stack = ['emscripten_stack_get_current', '_emscripten_stack_restore', '__indirect_function_table'];
  expect(exported).toContain('_Z3_eval_smtlib2_string');
  expect([...exported, ...linked, ...stack].filter((name) => !glue.includes(name))).toEqual([]);
});

test('a reset forgets declarations and options, and an exception inside Z3 comes out as its error', async () => {
  const solver = solverStarter('wasm', { seed: 7 })();
  const settings = () => solver.send('(get-option :smt.random_seed)(get-option :produce-unsat-assumptions)');
  const before = await settings();
  await solver.send(
    '(set-option :smt.random_seed 9)(set-option :produce-unsat-assumptions true)(declare-const a Bool)',
  );
  expect(await settings()).not.toBe(before);
  await solver.send(RESET);
  expect(await settings()).toBe(before);
  expect(before).toMatch(/^7\s+false/);
  await expect(solver.send('(assert a)')).rejects.toThrow('unknown constant a');
  await solver.close();
});
