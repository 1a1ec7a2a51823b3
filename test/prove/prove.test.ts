import { tries } from '../../src/infer/strategy.js';
import { noFeedback } from '../../src/infer/tries/try.js';
import { printExpression } from '../../src/program/print.js';
import { suggestInvariants } from '../../src/prove/hypotheses.js';
import { allHold } from '../../src/prove/final-check.js';
import { Stopwatch } from '../../src/prove/stopwatch.js';
import { solve } from '../../src/prove/tries.js';
import { SessionPool } from '../../src/solver/session-pool.js';
import { compiled } from '../program/listing.js';
import { fixture, lineOf, messagesOf, proved, startSolver } from './proving.js';

describe('a line that no execution reaches gets a warning', () => {
  test.each([
    ['write', 'if (a < -1)\n B = 7;', 'B = 7'],
    ['return', 'if (a < -1)\n return;\n B = 1;', 'return'],
    // The invariant denies this condition word for word, so the branch is never encoded.
    ['write', 'if (a < 0)\n B = 7;', 'B = 7'],
  ])('a %s in %j', async (what, code, dead) => {
    const text = `int A = 0, B = 0; spec { void f() { } }\n void f() { int a = FAA(A, 1);\n ${code}\n }`;
    const attempt = await proved(`def @invariant { A >= 0 } ${text}`);
    expect(attempt.proved).toBe(true);
    expect(attempt.diagnostics).toMatchObject([
      {
        code: 'unreachable',
        severity: 'warning',
        message: expect.stringContaining(`reaches this ${what}`),
        span: { start: { line: lineOf(text, dead) } },
      },
    ]);
  });
});

test.each([
  ['gives a state that never changes', 'return 4;'],
  ['never returns', 'loop { if (A == 0) A = 1; }'],
])('an operation that %s is proved', async (_, body) => {
  const text = `int A = 0; spec { int n = 4; int get() { return n; } } int get() { ${body} }`;
  expect((await proved(text)).proved).toBe(true);
});

describe('written hypotheses', () => {
  test('a false one is named, with the write that breaks it', async () => {
    const text = fixture('unknown/counter-false-hypothesis');
    const attempt = await proved(text);
    expect(attempt.proved).toBe(false);
    const { notes } = attempt.diagnostics.find(({ message }) => message.includes('leftDecides'));
    const blamed = notes.filter(({ message }) => message === 'can break leftDecides');
    expect(blamed.map(({ span }) => span.start.line)).toEqual([lineOf(text, 'FAA(Counter->right')]);
  });

  test('Spacer finds an invariant that no candidate gives', async () => {
    const text = fixture('verified/counter-hypothesis-linear');
    const feedback = noFeedback();
    const [first] = tries(compiled(text), {}, feedback);
    const pool = new SessionPool(startSolver, 1);
    try {
      const solved = await solve(first.make(), pool, new Stopwatch({}));
      expect(allHold(solved.encoding.system, solved.answers)).toBe(false);
      await suggestInvariants(solved, pool, feedback.suggestions);
    } finally {
      await pool.close();
    }
    expect([...feedback.suggestions.keys()].map(({ name }) => name)).toEqual(['paced']);
    expect(await proved(text)).toMatchObject({ proved: true, diagnostics: [] });
  });
});

describe('what the prover does not support is not proved', () => {
  const CELL = 'struct N { int v; N* next; } N* G; int A = 0; spec { void f() { } }';
  test.each([
    ['a loop in __init__', `${CELL} void __init__() { while (A < 2) A = A + 1; } void f() { }`],
    ['a stub in __init__', `${CELL} void __init__() { G = malloc; @stub N::v; } void f() { }`],
    ['a stub cannot follow', `${CELL} void f() { N* n = malloc; atomic { G = n; @stub N::v; } }`],
    ['no way in which the heap represents a set', 'int A = 0; bool contains(int key) { return false; }'],
  ])('%s', async (message, text) => {
    const attempt = await proved(text);
    expect(attempt).toMatchObject({ proved: false, diagnostics: [{ code: 'unsupported', severity: 'error' }] });
    expect(messagesOf(attempt)[0]).toContain(message);
  });
});

test.each([
  ['coarse-list', false],
  ['counter', true],
])('the solution of %s does not depend on jobs (minimised: %s)', async (name, minimise) => {
  const factsWith = async (jobs) => {
    const { findings } = await proved(fixture(`verified/${name}`), { jobs, minimise });
    return findings.map(({ relation, facts }) => [relation.name, ...facts.map((fact) => printExpression(fact))]);
  };
  const alone = await factsWith(1);
  expect(alone.flat().length).toBeGreaterThan(alone.length);
  expect(await factsWith(3)).toEqual(alone);
});
