import { readFileSync } from 'node:fs';
import { lineOf, proved } from './proving.js';

const COUNTER = 'int A = 0; spec { int n = 0; int bump() { n++; return n; } }';

async function firstError(text, options) {
  const attempt = await proved(text, options);
  const [{ reason, message, span, notes }] = attempt.diagnostics;
  const rows = notes.map((note) => `${note.span ? `${note.span.start.line}: ` : ''}${note.message}`);
  return { attempt, reason, message, line: span.start.line, notes: rows.join('\n') };
}

test('the learner names the fact that it could not keep, and the step that breaks it', async () => {
  const text = readFileSync('fixtures/tutorial/seats.hind', 'utf8');
  const { reason, notes } = await firstError(text);
  expect(reason).toBe('lost-fact');
  expect(notes).toContain(`of the globals: Sold <= 4\n${lineOf(text, 'FAA(Sold')}: may break it\ntry: `);
});

test('a lost candidate is traced to the write that no sample run makes', async () => {
  const text = `int A = 0; spec { void f(int k) { } }
    void f(int k) { FAA(A, 1);
      if (k == 1000003) A = -5;
      assert(A >= 0); }`;
  const { reason, line, notes } = await firstError(text);
  expect([reason, line]).toEqual(['lost-fact', 4]);
  expect(notes).toMatch(/A >= 0\n3: may break it/);
});

test('a sample run that fails is the cause', async () => {
  const { reason, line, notes } = await firstError(
    `int A = 0; spec { void f() { } }\n void f() { assert(FAA(A, 1) < 2); }`,
  );
  expect([reason, line]).toEqual(['failing-run', 2]);
  expect(notes).toContain('the program is wrong');
});

test('with no step for an effect, one error says so, and the rest are only counted', async () => {
  const { attempt, reason, message, notes } = await firstError(
    `${COUNTER} int bump() { int a = A + 1; A = a; return a; }`,
  );
  expect([reason, message]).toEqual(['no-effect', 'found no steps at which the operations take effect']);
  expect(notes).toContain('`@effect(condition);`');
  expect(attempt.diagnostics).toHaveLength(1);
  const failed = [...attempt.answers].filter(([, answer]) => answer !== 'unsat');
  expect(attempt.unreached.size).toBe(failed.length - 1);
});

test('a misplaced mark is blamed', async () => {
  const { reason, notes } = await firstError(`${COUNTER} int bump() { @effect; return FAA(A, 1) + 1; }`);
  expect(reason).toBe('no-effect');
  expect(notes).toContain('with the effects as marked');
});

test('when time runs out while learning, more is suggested', async () => {
  const { attempt, reason, notes } = await firstError(`${COUNTER} int bump() { return FAA(A, 1) + 1; }`, {
    patience: 1e-6,
  });
  expect([reason, attempt.diagnostics.length]).toEqual(['time', 1]);
  expect(notes).toContain('try: a larger --timeout');
});

test('the hints bring back the diagnosis, unless they are garbage', async () => {
  const text = readFileSync('fixtures/tutorial/seats.hind', 'utf8');
  const first = await proved(text);
  const hints = JSON.parse(JSON.stringify(first.hints));
  expect((await proved(text, { hints, patience: 0 })).diagnostics).toEqual(first.diagnostics);
  for (const damage of [{ reason: 'fate' }, { conditions: ['none'] }, { notes: [{ message: 'x', span: 3 }] }]) {
    const diagnosis = { ...hints.diagnosis, ...damage };
    const { proved: holds, diagnostics } = await proved(text, { hints: { ...hints, diagnosis }, patience: 0 });
    expect([holds, diagnostics[0].reason, diagnostics[0].code]).toEqual([false, undefined, 'unproved']);
  }
});

test('a written invariant that is not kept is blamed itself', async () => {
  const { notes } = await firstError(`${COUNTER} int bump() { return FAA(A, 1) + 1; } def @invariant { A < 1000 }`);
  expect(notes).toContain('the written invariant is false, or does not say enough');
});
