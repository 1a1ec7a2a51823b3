import { judge } from '../../src/api/judge.js';
import { TRUE } from '../../src/logic/term.js';
import { clause } from '../support/horn.js';

const source = { file: 'f', text: 'x = y;' };
const only = clause('only', [], [], TRUE);
const attempt = (proved, answer) => ({
  proved,
  system: { relations: [], clauses: [only] },
  answers: new Map([[only, answer]]),
  diagnostics: [],
});
const execution = (kind) => ({ failure: { kind, message: kind, line: 1, column: 1 } });
const clean = { states: 1 };
const refuting = { states: 1, counterexample: execution('assertion') };
const breaking = { states: 1, brokenInvariant: execution('invariant') };
const stopped = (verdict) => ({ verdict, diagnostics: [{ code: verdict }] });

test.each([
  ['a proof', { searches: [clean], attempt: attempt(true, 'unsat') }, 'verified'],
  ['a search alone', { searches: [clean, clean] }, 'unknown'],
  ['a failed proof', { searches: [clean], attempt: attempt(false, 'sat') }, 'unknown'],
  ['a timeout', { searches: [clean], interruption: stopped('unknown') }, 'unknown'],
  ['a solver failure', { searches: [breaking], interruption: stopped('error') }, 'error'],
  ['a broken invariant', { searches: [breaking, clean], attempt: attempt(false, 'sat') }, 'unknown'],
  ['a broken invariant and a bug', { searches: [breaking, refuting] }, 'refuted'],
  ['a proof and a bug', { searches: [clean, refuting], attempt: attempt(true, 'unsat') }, 'error'],
  ['a proof and a broken invariant', { searches: [breaking], attempt: attempt(true, 'unsat') }, 'error'],
])('%s', (_, evidence, verdict) => {
  expect(judge(source, evidence).verdict).toBe(verdict);
});

test('a proof with a clause that is not unsat is a bug', () => {
  expect(() => judge(source, { searches: [], attempt: attempt(true, 'unknown') })).toThrow('had not checked');
});
