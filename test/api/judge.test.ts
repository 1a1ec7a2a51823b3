import { judge } from '../../src/api/judge.js';

const files = { source: { file: 'f', text: 'x = y;' }, included: [{ file: 'h', text: 'y = z;' }] };
const proof = (proved, answer) => ({ proved, obligations: [{ answer }], diagnostics: [] });
const execution = (kind) => ({ failure: { kind, message: kind, line: 1, column: 1 } });
const clean = { states: 1 };
const refuting = { states: 1, counterexample: execution('assertion') };
const breaking = { states: 1, brokenInvariant: execution('invariant') };
const stopped = (verdict) => ({ verdict, diagnostics: [{ code: verdict }] });

test.each([
  ['a proof', { searches: [clean], proof: proof(true, 'unsat') }, 'verified'],
  ['a search alone', { searches: [clean, clean] }, 'unknown'],
  ['a failed proof', { searches: [clean], proof: proof(false, 'sat') }, 'unknown'],
  ['a timeout', { searches: [clean], interruption: stopped('unknown') }, 'unknown'],
  ['a solver failure', { searches: [breaking], interruption: stopped('error') }, 'error'],
  ['a broken invariant', { searches: [breaking, clean], proof: proof(false, 'sat') }, 'unknown'],
  ['a broken invariant and a bug', { searches: [breaking, refuting] }, 'refuted'],
  ['a proof and a bug', { searches: [clean, refuting], proof: proof(true, 'unsat') }, 'error'],
  ['a proof and a broken invariant', { searches: [breaking], proof: proof(true, 'unsat') }, 'error'],
])('%s', (_, outcome, verdict) => {
  expect(judge(files, outcome).verdict).toBe(verdict);
});

test('a proof with a clause that is not unsat is a bug', () => {
  expect(() => judge(files, { searches: [], proof: proof(true, 'unknown') })).toThrow('had not checked');
});

const proved = proof(true, 'unsat');
const [stuck, racing] = [{ stuck: execution('stuck') }, { race: execution('data-race') }];
const faulty = { faultySpecification: execution('specification') };
const PROGRESS = { progress: true };

test.each([
  ['a stuck execution', { searches: [stuck], proof: proved }, {}, 'verified', ['warning']],
  ['one under progress', { searches: [clean, stuck], proof: proved }, PROGRESS, 'refuted', ['error']],
  ['progress, searched in full', { searches: [clean, clean], proof: proved }, PROGRESS, 'verified', []],
  ['progress, searched briefly', { searches: [clean], proof: proved }, PROGRESS, 'unknown', ['error']],
  [
    'progress, searched in part',
    { searches: [clean, { timedOut: true }], proof: proved },
    PROGRESS,
    'unknown',
    ['error'],
  ],
  ['progress with no search', { searches: [], proof: proved }, { ...PROGRESS, search: false }, 'verified', []],
  ['a race', { searches: [racing], proof: proof(false, 'sat') }, {}, 'unknown', ['error']],
  ['a race and a proof', { searches: [racing], proof: proved }, {}, 'error', ['error', 'error']],
  ['a race that is assumed away', { searches: [racing], proof: proved }, { assumeSc: true }, 'verified', []],
  ['a faulty specification', { searches: [faulty] }, {}, 'bad-input', ['error']],
])('%s', (_, outcome, options, verdict, severities) => {
  const judgement = judge(files, outcome, options);
  expect([judgement.verdict, judgement.diagnostics.map(({ severity }) => severity)]).toEqual([verdict, severities]);
});

test('a bug with smaller constants is a warning that names them', () => {
  const smaller = { defines: { N: '2' }, counterexample: execution('assertion') };
  expect(judge(files, { searches: [clean, clean], smaller, proof: proof(false, 'sat') })).toMatchObject({
    verdict: 'unknown',
    diagnostics: [{ severity: 'warning', message: 'with -D N=2, assertion', counterexample: smaller.counterexample }],
  });
});

test('a timeout keeps the failures of the best try', () => {
  const best = { ...proof(false, 'sat'), diagnostics: [{ code: 'unproved' }] };
  expect(judge(files, { searches: [clean], proof: best, interruption: stopped('unknown') })).toMatchObject({
    diagnostics: [{ code: 'unproved' }, { code: 'unknown' }],
    obligations: best.obligations,
  });
});

test('a failure in an included file is placed there', () => {
  const counterexample = { failure: { ...execution('assertion').failure, file: 'h' } };
  expect(judge(files, { searches: [{ counterexample }] }).diagnostics[0].span.source).toBe(files.included[0]);
});
