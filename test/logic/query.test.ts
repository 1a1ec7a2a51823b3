import { clauseScript, Interpretation, parametersIn } from '../../src/logic/query.js';
import * as t from '../../src/logic/term.js';
import { solverStarter } from '../../src/solver/start.js';

const [low, unused, high, a, b] = ['low@0', 'unused@1', 'high@2', 'a.1', 'b.1'].map((name) => t.constant(name, 'Int'));
const guard = t.constant('guard.1', 'Bool');
const relation = { name: 'Ordered', description: '', parameters: [low, unused, high] };
const solvedAs = (...conjuncts) => new Map([[relation, conjuncts]]);
const ordered = (first, second, when = t.TRUE) => ({ relation, args: [first, t.int(99), second], guard: when });

function clause(application, head, facts = []) {
  return {
    body: [{ facts, applications: [application], waypoints: [] }],
    head: Array.isArray(head)
      ? { kind: 'goals', goals: head.map((formula) => ({ formula })) }
      : { kind: 'relation', application: head },
  };
}

test('a relation is defined over the parameters that its solution mentions', () => {
  expect(parametersIn([t.less(low, t.plus(high, t.int(1)))])).toEqual(new Set([low, high]));
  const text = clauseScript(clause(ordered(a, b), ordered(b, a)), solvedAs(t.less(low, high)));
  expect(text).toContain('(define-fun Ordered ((low@0 Int) (high@2 Int)) Bool (< low@0 high@2))');
  expect(text).toMatch(/\(assert \(Ordered a\.1 b\.1\)\)\n\(assert \(not \(Ordered b\.1 a\.1\)\)\)\n\(check-sat\)/);
});

test('no conjunct means true, and no solution is an error', () => {
  expect(new Interpretation(solvedAs()).application(ordered(a, b))).toBe(t.TRUE);
  expect(new Interpretation(solvedAs(t.FALSE)).application(ordered(a, b, guard))).toBe(t.not(guard));
  expect(() => new Interpretation(new Map()).application(ordered(a, b))).toThrow('Ordered has no solution');
});

test('a script is unsat exactly if its clause holds', async () => {
  const [strict, weak] = [solvedAs(t.less(low, high)), solvedAs(t.atMost(low, high))];
  const cases = [
    ['unsat', strict, clause(ordered(a, b), [t.distinct(a, b)])],
    ['sat', weak, clause(ordered(a, b), [t.distinct(a, b)])],
    ['sat', strict, clause(ordered(a, b), [t.distinct(a, b), t.less(b, a)])],
    ['sat', strict, clause(ordered(a, b, guard), [t.distinct(a, b)])],
    ['unsat', strict, clause(ordered(a, b, guard), [t.distinct(a, b)], [guard])],
    ['unsat', strict, clause(ordered(a, b, guard), ordered(a, t.plus(b, t.int(1)), guard))],
    ['sat', strict, clause(ordered(a, b), ordered(b, a, guard))],
  ];
  const scoped = ([, solution, clause]) => `(push 1)\n${clauseScript(clause, solution).replace(/.*\n/, '')}(pop 1)\n`;
  const solver = solverStarter('auto')();
  const reply = await solver.send(cases.map(scoped).join('')).finally(() => solver.close());
  expect(reply.trim().split(/\s+/)).toEqual(cases.map(([answer]) => answer));
});
