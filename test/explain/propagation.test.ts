import { parse } from '../../src/api/parse.js';
import { Propagation } from '../../src/explain/propagation.js';
import { formulaCompiler } from '../../src/explore/interpreter/formula.js';
import { simulator } from '../../src/explore/random/simulate.js';
import { variablesOf } from '../../src/program/traversal.js';
import { printExpression } from '../../src/program/print.js';
import { prove } from '../../src/prove/prove.js';
import { solverStarter } from '../../src/solver/start.js';

/** For the `begin` of each step, what is said to hold once other threads have run. Runs lack the variables of contracts. */
function claimsOf(attempt) {
  const { program, analysis } = attempt.ghosts;
  const compile = formulaCompiler(program, attempt.flowModel);
  return new Map(
    analysis.operations.flatMap((operation) => {
      const { points, variables } = operation.procedure;
      const propagation = new Propagation(analysis, operation, attempt);
      const claimsAt = (begin) =>
        [...propagation.before(begin.successors[0]).values()]
          .filter(({ formula }) => [...variablesOf(formula)].every((variable) => variables.includes(variable)))
          .map(({ formula }) => ({
            text: `${begin.span.start.line}: ${printExpression(formula)}`,
            holds: compile(formula, (variable) => variables.indexOf(variable)),
          }));
      return points.filter(({ instruction }) => instruction.kind === 'begin').map((begin) => [begin, claimsAt(begin)]);
    }),
  );
}

test.each(['lazy-list', 'gated-account'])('what is carried forward in %s holds in random runs', async (name) => {
  const { program } = await parse(`fixtures/verified/${name}.hind`);
  const attempt = await prove(program, { startSolver: solverStarter('auto', {}), jobs: 1 });
  const claims = claimsOf(attempt);
  const simulate = simulator(attempt.program);
  const [confirmed, broken] = [new Set(), new Set()];
  for (let seed = 1; seed <= 30; seed++) {
    const { snapshots, events } = simulate({
      seed,
      threads: 3,
      operations: 16,
      keys: 2,
      watch: new Set(claims.keys()),
    });
    const calledAt = new Map();
    for (const { kind, thread, time, point, locals } of events) {
      if (kind === 'call') calledAt.set(thread, time);
      if (kind !== 'visit') continue;
      for (const { text, holds } of claims.get(point)) {
        const value = holds({ snapshots, since: calledAt.get(thread), time, self: thread, values: locals });
        if (!Number.isNaN(value)) (value ? confirmed : broken).add(text);
      }
    }
  }
  expect([...broken]).toEqual([]);
  expect(confirmed.size).toBeGreaterThan(10);
});
