import { compile } from '../../dist/program/compile.js';
import { loadProgram } from '../../scripts/inputs.js';
import { runTrial } from '../../scripts/mutation/trial.js';

// The provers here are stand-ins that lie or hang, to show that a trial would notice.
const trial = (program, prove, timeout = 60) => runTrial(program, { prove, starter: () => {}, timeout, searchTime: 1 });
const fixture = (name) => loadProgram(`fixtures/${name}.hind`);
const provesAll = async (program) => ({ program, proved: true, findings: [] });
const provesNothing = async () => ({ proved: false, findings: [] });

test.each(['refuted/once-flag-weak-cas', 'unknown/counter-false-hypothesis'])(
  'a proof of %s is a disagreement',
  async (name) => {
    expect(await trial(fixture(name), provesAll)).toMatchObject({ outcome: 'disagreement', prover: 'proved' });
  },
);

test.each([
  ['cells->left >= 0', 'verified', undefined],
  ['cells->left <= 1', 'disagreement', 'a reachable state breaks cells->left <= 1'],
])('a proved invariant %s gives %s', async (fact, outcome, disagreement) => {
  const { source } = fixture('verified/counter');
  const text = `${source.text}def @invariant[shared](Cells* cells) { ${fact} }`;
  const { program } = compile({ ...source, text }, { spurious: true, infer: false });
  const [{ nodes, claims }] = program.invariants;
  const findings = [{ role: { kind: 'invariant' }, subjects: nodes, facts: claims.map(({ formula }) => formula) }];
  const result = await trial({ ...program, invariants: [] }, async (program) => ({ program, proved: true, findings }));
  expect(result).toMatchObject({ outcome, disagreement });
  expect(result.statesChecked).toBeGreaterThan(1);
});

test.each([
  ['refuted/once-flag-weak-cas', 'refuted'],
  ['verified/once-flag', 'unknown'],
])('with no proof, %s is %s', async (name, outcome) => {
  expect(await trial(fixture(name), provesNothing)).toMatchObject({ outcome });
});

test('a prover that runs out of time is counted apart, also on a wrong program', async () => {
  const hangs = (_, { signal }) => new Promise((_, reject) => signal.addEventListener('abort', reject));
  expect(await trial(fixture('refuted/once-flag-weak-cas'), hangs, 0.01)).toMatchObject({ outcome: 'timed out' });
});
