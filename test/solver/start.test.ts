import { setTimeout } from 'node:timers/promises';
import { execa } from 'execa';
import { connect } from '../../src/solver/connection.js';
import { SolverError } from '../../src/solver/solver.js';
import { solverStarter } from '../../src/solver/start.js';
import { useScratch } from '../support/scratch.js';
import { childrenOf, endlessQuery, fakeSolver, survivors, testWith, until } from '../support/solvers.js';

const scratch = useScratch();

describe.each(['wasm', 'z3', 'cvc5'])('%s', (name) => {
  testWith(name)('answers in order, with models and cores, until it reports an error', async () => {
    const solver = solverStarter(name, { seed: 7 })();
    const replies = await Promise.all([
      solver.send('(set-option :produce-unsat-assumptions true)(set-logic QF_UFLIA)'),
      solver.send('(declare-const a Bool)(declare-const b Bool)(declare-const n Int)(assert (and (not a) (< 1 n 3)))'),
      solver.send('(check-sat-assuming (a b))(get-unsat-assumptions)'),
      solver.send(`; ${'x'.repeat(3_000_000)}\n(check-sat)(get-value (n))`),
    ]);
    expect(replies.map((reply) => reply.replace(/\s+/g, ' ').trim())).toEqual(['', '', 'unsat (a)', 'sat ((n 2))']);
    await expect(solver.send('(assert false)(assert missing)(check-sat)')).rejects.toThrow(/reported \(error.*missing/);
    await expect(solver.send('(check-sat)')).rejects.toThrow(SolverError);
    await solver.close();
  });

  testWith(name)('ends in mid-query on an abort', async () => {
    const controller = new AbortController();
    const before = childrenOf(process.pid);
    const solver = solverStarter(name, { signal: controller.signal })();
    await solver.send('');
    const started = childrenOf(process.pid).filter((pid) => !before.includes(pid));
    expect(survivors(started)).toHaveLength(2);
    const reply = solver.send(endlessQuery());
    await setTimeout(100);
    controller.abort('enough');
    await expect(reply).rejects.toBe('enough');
    await solver.close();
    expect(survivors(started)).toEqual([]);
  });

  testWith(name)('ends in mid-query when its parent is killed', async () => {
    const host = `
      import { solverStarter } from './dist/solver/start.js';
      const solver = solverStarter('${name}')();
      await solver.send('');
      solver.send(${JSON.stringify(endlessQuery())});
      setTimeout(() => console.log('busy'), 100);`;
    const parent = execa(process.execPath, ['--input-type=module'], { input: host, reject: false });
    await new Promise((resolve) => parent.stdout.once('data', resolve));
    const children = childrenOf(parent.pid);
    expect(children).toHaveLength(2);
    parent.kill('SIGKILL');
    await parent;
    await until(() => survivors(children).length === 0);
  });
});

test('a missing solver fails by name', async () => {
  const solver = connect('absent', { file: `${scratch()}/absent`, args: [] });
  await expect(solver.send('(check-sat)')).rejects.toThrow('absent could not be started (no such command)');
  await solver.close();
});

test.each([
  ['process.exit(0)', 'exited with code 0'],
  ['console.log("unsat"); console.error("out of memory"); process.exit(9)', 'exited with code 9: out of memory'],
  ['process.kill(process.pid, "SIGKILL")', 'was ended by SIGKILL'],
  ['console.log(`(error "no")\\nunsat`)', 'reported (error "no")'],
])('a solver that does %s fails', async (onQuery, message) => {
  const solver = connect('fake', { file: fakeSolver(scratch(), onQuery).path, args: [] });
  await expect(solver.send('(check-sat)')).rejects.toThrow(`fake ${message}`);
  await solver.close();
});
