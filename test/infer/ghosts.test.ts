// The ghosts that inference chooses.
import { analyse } from '../../src/encode/analysis.js';
import { findEffects } from '../../src/infer/ghosts/effects.js';
import { trackOwners } from '../../src/infer/ghosts/owners.js';
import { inferRanks } from '../../src/infer/ghosts/ranks.js';
import { printExpression, printInstruction } from '../../src/program/print.js';
import { fixture } from '../encode/runs.js';
import { compiled } from '../program/listing.js';

describe('owners', () => {
  const ghostCode = (body) => {
    const text = `struct N { bool busy; } N* G; void __init__() { G = malloc; } void maintenance() { ${body} }`;
    const { code } = trackOwners(analyse(compiled(text)));
    return code.flatMap(([, instructions]) => instructions.map((instruction) => printInstruction(instruction)));
  };

  test('a flag that a CAS sets and a write clears gets a holder', () => {
    expect(ghostCode('while (!CAS(G->busy, false, true)) skip; G->busy = false;')).toEqual([
      'G->busy_holder = SELF;',
      'G->busy_holder = UNLOCKED;',
    ]);
  });

  test('an exchange that finds it taken leaves the holder', () => {
    const [taking] = ghostCode('while (XCHG(G->busy, true)) skip; G->busy = false;');
    expect(taking).toMatch(/if \(.*\) G->busy_holder = SELF;/);
  });

  test.each([
    ['is never cleared', 'CAS(G->busy, false, true);'],
    ['is cleared only in a new node', 'N* n = malloc; n->busy = false; CAS(G->busy, false, true);'],
    ['is set blindly', 'G->busy = true; G->busy = false;'],
  ])('a flag that %s is no lock', (_, body) => {
    expect(ghostCode(body)).toEqual([]);
  });
});

describe('effects', () => {
  const marksOf = (program) => {
    const { marks, agree } = findEffects(analyse(program));
    const places = [...marks.keys()].map(({ instruction }) => printExpression(instruction.place));
    return { places, conditions: [...marks.values()].map(({ kind }) => kind), agree };
  };
  const counter = (body) => compiled(`int Count = 0; spec { int n = 0; int next() { n = n + 1; return n; } } ${body}`);

  test('of a queue are the link and the move of the head, and not that of the tail', () => {
    expect(marksOf(fixture('michael-scott-queue'))).toMatchObject({ places: ['tail->next', 'Q->head'], agree: true });
  });

  test('may depend on what the write found', () => {
    const program = compiled(`bool Taken = false;
      spec { int taken = 0; bool take() { if (taken > 0) return false; taken = 1; return true; } }
      bool take() { if (XCHG(Taken, true)) return false; return true; }`);
    expect(marksOf(program)).toMatchObject({ places: ['Taken'], agree: true });
  });

  test('are at writes where those will do, and not at an unlock', () => {
    const program = compiled(`int A = 0, B = 0; thread_t L;
      spec { int n = 0; int next() { n = n + 1; return n; } }
      int next() { __lock__(L); FAA(A, 1); int b = FAA(B, 1); __unlock__(L); return b + 1; }`);
    expect(marksOf(program)).toMatchObject({ places: ['B'], agree: true });
  });

  test('that the user marked are left alone', () => {
    const program = counter('int next() { atomic { Count++; @effect; return Count; } }');
    expect(marksOf(program)).toMatchObject({ places: [], agree: true });
  });

  test('of a wrong program do not agree with the runs', () => {
    expect(marksOf(counter('int next() { int seen = Count + 1; Count = seen; return seen; }')).agree).toBe(false);
  });
});

describe('ranks', () => {
  const ranksOf = (program) =>
    [...inferRanks(analyse(program))].map(([{ name }, { level, by }]) =>
      [level, name, ...(by ? [by.key.name ?? by.key, by.ascending ? 'up' : 'down'] : [])].join(' '),
    );

  test('follow the nesting, and not the order of the text', () => {
    const program = compiled(`thread_t A, B;
      void maintenance() { __lock__(A); __unlock__(A); __lock__(B); __lock__(A); __unlock__(A); __unlock__(B); }`);
    expect(ranksOf(program)).toEqual(['0 B', '1 A']);
  });

  test('order the elements of an array by index', () => {
    const program = compiled(`thread_t L[2];
      void maintenance() { __lock__(L[1]); __lock__(L[0]); __unlock__(L[0]); __unlock__(L[1]); }`);
    expect(ranksOf(program)).toEqual(['0 L index down']);
  });

  test('order the nodes of a list by key', () => {
    expect(ranksOf(fixture('hand-over-hand-list'))).toEqual(['0 lock key up']);
  });
});
